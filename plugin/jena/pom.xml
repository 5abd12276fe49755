<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.rdfcard</groupId>
    <artifactId>rdfcard-plugins</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>rdfcard-jena</artifactId>
  <description>Orders Apache Jena's joins by a summary of the data.</description>

  <properties>
    <rdfcard.engine>jena</rdfcard.engine>
  </properties>

  <!-- The oldest release that the plugin runs in. -->
  <dependencies>
    <dependency>
      <groupId>org.apache.jena</groupId>
      <artifactId>jena-tdb2</artifactId>
      <version>4.5.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
