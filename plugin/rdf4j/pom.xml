<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>org.rdfcard</groupId>
    <artifactId>rdfcard-plugins</artifactId>
    <version>0.2.0</version>
  </parent>
  <artifactId>rdfcard-rdf4j</artifactId>
  <description>Orders RDF4J's joins by a summary of the data.</description>

  <properties>
    <rdfcard.engine>rdf4j</rdfcard.engine>
  </properties>

  <!-- The oldest release that the plugin runs in. -->
  <dependencies>
    <dependency>
      <groupId>org.eclipse.rdf4j</groupId>
      <artifactId>rdf4j-sail-base</artifactId>
      <version>5.0.3</version>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.eclipse.rdf4j</groupId>
      <artifactId>rdf4j-rio-api</artifactId>
      <version>5.0.3</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>
</project>
