package dev.catena.library;

import static org.assertj.core.api.Assertions.assertThat;

import dev.catena.host.Family;
import dev.catena.system.HostsFile;
import dev.catena.system.ResolvConf;
import dev.catena.system.SystemFiles;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OtherServicesTest {
  @ParameterizedTest
  @CsvSource({
    ",printer.local,false,false",
    ",a.test,false,false",
    "myhostname,printer.local,false,false",
    "myhostname,a.test,false,false",
    "myhostname,_gateway,false,true",
    "mdns4_minimal,Printer.LOCAL.,true,false",
    "mdns4_minimal,listed.local,false,false",
    "mdns4_minimal,a.b.local,false,false",
    "resolve,a.b.local,false,true",
    "resolve,a.test,false,true",
    "resolve,db.other.svc.cluster.local.,false,false"
  })
  void theJdkGetsOnlyWhatAServiceMayKnow(
      String service, String name, boolean first, boolean after) {
    SystemFiles.Snapshot system =
        new SystemFiles.Snapshot(
            HostsFile.parse("192.0.2.1 listed.local"),
            ResolvConf.parse("search ns.svc.cluster.local cluster.local", 53, "", Map.of()),
            "",
            service == null ? List.of() : List.of(service));
    assertThat(new OtherServices(system, true).comeFirst(name, Family.BOTH)).isEqualTo(first);
    assertThat(new OtherServices(system, true).mayKnow(name)).isEqualTo(after);
    assertThat(new OtherServices(system, false).mayKnow(name)).isFalse();
  }
}
