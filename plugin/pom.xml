<?xml version="1.0" encoding="UTF-8"?>
<!-- The plugins for the JVM. `make` builds the native library first: docs/engines.md. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>
  <groupId>org.rdfcard</groupId>
  <artifactId>rdfcard-plugins</artifactId>
  <version>0.2.0</version>
  <packaging>pom</packaging>
  <licenses>
    <license>
      <name>MIT</name>
    </license>
  </licenses>

  <modules>
    <module>jena</module>
    <module>rdf4j</module>
  </modules>

  <properties>
    <rdfcard.build>${project.basedir}/../../build</rdfcard.build>
    <rdfcard.target>${rdfcard.build}/maven</rdfcard.target>
    <maven.compiler.release>11</maven.compiler.release>
    <project.build.sourceEncoding>UTF-8</project.build.sourceEncoding>
  </properties>

  <!-- Each jar holds the shared classes and the native library, so one file is all that a server needs. -->
  <build>
    <directory>${rdfcard.target}/${project.artifactId}</directory>
    <sourceDirectory>${project.basedir}/..</sourceDirectory>
    <resources>
      <resource>
        <directory>${rdfcard.build}/.libs</directory>
        <includes>
          <include>librdfcard-jni.so</include>
        </includes>
        <targetPath>org/rdfcard/jvm</targetPath>
      </resource>
      <resource>
        <directory>services</directory>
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
        <configuration>
          <includes>
            <include>jvm/*.java</include>
            <include>${rdfcard.engine}/*.java</include>
          </includes>
          <compilerArgs>
            <arg>-Xlint:all,-path,-classfile</arg>
          </compilerArgs>
        </configuration>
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
