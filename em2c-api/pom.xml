<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.em2c</groupId>
    <artifactId>em2c</artifactId>
    <version>1.1.0</version>
  </parent>
  <artifactId>em2c-api</artifactId>
  <description>The contracts that plugins implement.</description>

  <properties>
    <module.name>org.em2c.api</module.name>
  </properties>
</project>
