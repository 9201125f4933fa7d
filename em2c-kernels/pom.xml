<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.em2c</groupId>
    <artifactId>em2c</artifactId>
    <version>1.1.0</version>
  </parent>
  <artifactId>em2c-kernels</artifactId>
  <description>Markov kernels.</description>

  <properties>
    <module.name>org.em2c.kernels</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.em2c</groupId>
      <artifactId>em2c-core</artifactId>
      <version>${project.version}</version>
    </dependency>
  </dependencies>
</project>
