package dev.catena.spi;

import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.function.Supplier;
import javax.management.Attribute;
import javax.management.AttributeList;
import javax.management.AttributeNotFoundException;
import javax.management.DynamicMBean;
import javax.management.JMException;
import javax.management.MBeanAttributeInfo;
import javax.management.MBeanInfo;
import javax.management.ObjectName;
import javax.management.ReflectionException;

/** The meters of the instance behind InetAddress, as the read-only attributes of one MBean. */
final class JmxMeters implements DynamicMBean {
  private static final String NAME = "dev.catena:type=Resolver";

  private final Supplier<Map<String, Double>> meters;

  private JmxMeters(Supplier<Map<String, Double>> meters) {
    this.meters = meters;
  }

  static void register(Supplier<Map<String, Double>> meters) {
    try {
      ManagementFactory.getPlatformMBeanServer()
          .registerMBean(new JmxMeters(meters), new ObjectName(NAME));
    } catch (JMException e) {
      System.err.println("catena: no meters over JMX: " + e);
    }
  }

  @Override
  public MBeanInfo getMBeanInfo() {
    MBeanAttributeInfo[] attributes =
        meters.get().keySet().stream()
            .map(name -> new MBeanAttributeInfo(name, "double", name, true, false, false))
            .toArray(MBeanAttributeInfo[]::new);
    return new MBeanInfo(getClass().getName(), "Catena's meters", attributes, null, null, null);
  }

  @Override
  public Object getAttribute(String name) throws AttributeNotFoundException {
    Double value = meters.get().get(name);
    if (value == null) {
      throw new AttributeNotFoundException(name);
    }
    return value;
  }

  @Override
  public AttributeList getAttributes(String[] names) {
    Map<String, Double> values = meters.get();
    AttributeList found = new AttributeList();
    for (String name : names) {
      if (values.containsKey(name)) {
        found.add(new Attribute(name, values.get(name)));
      }
    }
    return found;
  }

  @Override
  public void setAttribute(Attribute attribute) throws AttributeNotFoundException {
    throw new AttributeNotFoundException(attribute.getName() + " cannot be set");
  }

  @Override
  public AttributeList setAttributes(AttributeList attributes) {
    return new AttributeList();
  }

  @Override
  public Object invoke(String operation, Object[] arguments, String[] signature)
      throws ReflectionException {
    throw new ReflectionException(new NoSuchMethodException(operation));
  }
}
