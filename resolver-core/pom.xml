<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.catena</groupId>
    <artifactId>catena-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>resolver-core</artifactId>
  <name>Catena library</name>
  <description>The resolver, its facade and the InetAddress provider.</description>

  <dependencies>
    <dependency>
      <groupId>dev.catena</groupId>
      <artifactId>resolver-cache</artifactId>
    </dependency>
    <dependency>
      <groupId>dnsjava</groupId>
      <artifactId>dnsjava</artifactId>
    </dependency>
    <dependency>
      <groupId>com.github.ben-manes.caffeine</groupId>
      <artifactId>caffeine</artifactId>
    </dependency>
    <dependency>
      <groupId>io.micrometer</groupId>
      <artifactId>micrometer-core</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-api</artifactId>
    </dependency>
    <dependency>
      <groupId>org.slf4j</groupId>
      <artifactId>slf4j-nop</artifactId>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <configuration>
          <archive>
            <manifestEntries>
              <Premain-Class>dev.catena.JvmResolver</Premain-Class>
            </manifestEntries>
          </archive>
        </configuration>
      </plugin>
      <!-- The provider jar. Catena's own classes move too, so that a program may also use the library. -->
      <plugin>
        <artifactId>maven-shade-plugin</artifactId>
        <version>3.6.2</version>
        <executions>
          <execution>
            <goals>
              <goal>shade</goal>
            </goals>
            <configuration>
              <outputFile>${project.build.directory}/catena-provider.jar</outputFile>
              <createDependencyReducedPom>false</createDependencyReducedPom>
              <artifactSet>
                <includes>
                  <include>dev.catena:*</include>
                  <include>dnsjava:*</include>
                  <include>com.github.ben-manes.caffeine:*</include>
                  <include>org.slf4j:slf4j-api</include>
                  <include>io.micrometer:*</include>
                </includes>
              </artifactSet>
              <filters>
                <filter>
                  <artifact>*:*</artifact>
                  <excludes>
                    <exclude>module-info.class</exclude>
                    <exclude>META-INF/MANIFEST.MF</exclude>
                    <exclude>META-INF/maven/**</exclude>
                    <exclude>META-INF/native-image/**</exclude>
                    <exclude>META-INF/versions/**</exclude>
                  </excludes>
                </filter>
                <filter>
                  <artifact>dnsjava:*</artifact>
                  <includes>
                    <include>org/**</include>
                    <include>META-INF/LICENSE</include>
                  </includes>
                </filter>
                <filter>
                  <artifact>io.micrometer:*</artifact>
                  <excludes>
                    <exclude>META-INF/services/**</exclude>
                    <exclude>io/micrometer/core/instrument/binder/**</exclude>
                  </excludes>
                </filter>
              </filters>
              <relocations>
                <relocation>
                  <pattern>dev.catena.</pattern>
                  <shadedPattern>dev.catena.provider.core.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.xbill.</pattern>
                  <shadedPattern>dev.catena.provider.xbill.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>com.github.benmanes.</pattern>
                  <shadedPattern>dev.catena.provider.benmanes.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>org.slf4j.</pattern>
                  <shadedPattern>dev.catena.provider.slf4j.</shadedPattern>
                </relocation>
                <relocation>
                  <pattern>io.micrometer.</pattern>
                  <shadedPattern>dev.catena.provider.micrometer.</shadedPattern>
                </relocation>
                <!-- The program's own choice of a logger is not for our copy. -->
                <relocation>
                  <pattern>^slf4j\.provider$</pattern>
                  <shadedPattern>dev.catena.provider.slf4j.provider</shadedPattern>
                  <rawString>true</rawString>
                </relocation>
              </relocations>
              <transformers>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ServicesResourceTransformer"/>
                <transformer implementation="org.apache.maven.plugins.shade.resource.IncludeResourceTransformer">
                  <resource>META-INF/services/dev.catena.provider.slf4j.spi.SLF4JServiceProvider</resource>
                  <file>${project.basedir}/src/provider/silent-logger</file>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/LICENSE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.AppendingTransformer">
                  <resource>META-INF/NOTICE</resource>
                </transformer>
                <transformer implementation="org.apache.maven.plugins.shade.resource.ManifestResourceTransformer">
                  <manifestEntries>
                    <Premain-Class>dev.catena.provider.core.JvmResolver</Premain-Class>
                    <Automatic-Module-Name>dev.catena.provider</Automatic-Module-Name>
                  </manifestEntries>
                </transformer>
              </transformers>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
