<?xml version="1.0" encoding="UTF-8"?>
<!-- The Jena plugin for Maven's users. `make` builds the native library first: docs/engines.md. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.rdfcard</groupId>
  <artifactId>rdfcard-jena</artifactId>
  <version>0.2.0</version>
  <description>Orders Apache Jena's joins by a summary of the data.</description>
  <licenses>
    <license>
      <name>MIT</name>
    </license>
  </licenses>

  <properties>
    <rdfcard.build>${project.basedir}/../build</rdfcard.build>
    <rdfcard.target>${rdfcard.build}/maven</rdfcard.target>
    <maven.compiler.release>11</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <dependencies>
    <!-- The oldest release that the plugin runs in. -->
    <dependency>
      <groupId>org.apache.jena</groupId>
      <artifactId>jena-tdb2</artifactId>
      <version>4.5.0</version>
      <scope>provided</scope>
    </dependency>
  </dependencies>

  <build>
    <directory>${rdfcard.target}</directory>
    <sourceDirectory>${project.basedir}</sourceDirectory>
    <resources>
      <resource>
        <directory>${rdfcard.build}/.libs</directory>
        <includes>
          <include>librdfcard-jni.so</include>
        </includes>
        <targetPath>org/rdfcard/jvm</targetPath>
      </resource>
      <resource>
        <directory>jena/services</directory>
        <targetPath>META-INF/services</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <artifactId>maven-resources-plugin</artifactId>
        <version>3.3.1</version>
      </plugin>
      <plugin>
        <artifactId>maven-compiler-plugin</artifactId>
        <version>3.13.0</version>
      </plugin>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <version>3.5.2</version>
      </plugin>
      <plugin>
        <artifactId>maven-jar-plugin</artifactId>
        <version>3.4.2</version>
      </plugin>
      <plugin>
        <artifactId>maven-install-plugin</artifactId>
        <version>3.1.3</version>
      </plugin>
    </plugins>
  </build>
</project>
