<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>dev.rondo</groupId>
    <artifactId>rondo</artifactId>
    <version>0.1.0</version>
  </parent>
  <artifactId>rondo-proto</artifactId>
  <description>The API: protobuf messages and gRPC stubs.</description>

  <properties>
    <buf>${project.build.directory}/buf/buf.exe</buf>
  </properties>

  <dependencies>
    <dependency>
      <groupId>com.google.protobuf</groupId>
      <artifactId>protobuf-java</artifactId>
    </dependency>
    <dependency>
      <groupId>com.google.api.grpc</groupId>
      <artifactId>proto-google-common-protos</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-protobuf</artifactId>
    </dependency>
    <dependency>
      <groupId>io.grpc</groupId>
      <artifactId>grpc-stub</artifactId>
    </dependency>
    <dependency>
      <groupId>build.buf</groupId>
      <artifactId>protovalidate</artifactId>
      <version>1.3.0</version>
    </dependency>
  </dependencies>

  <build>
    <resources>
      <resource>
        <directory>src/main/resources</directory>
      </resource>
      <resource>
        <directory>${project.build.directory}</directory>
        <includes>
          <include>rondo.binpb</include>
        </includes>
        <targetPath>dev/rondo/v1</targetPath>
      </resource>
    </resources>
    <plugins>
      <plugin>
        <groupId>io.github.ascopes</groupId>
        <artifactId>protobuf-maven-plugin</artifactId>
        <version>3.10.3</version>
        <configuration>
          <protocVersion>${protobuf.version}</protocVersion>
          <sourceDirectories>
            <sourceDirectory>${project.basedir}/src/main/proto</sourceDirectory>
          </sourceDirectories>
        </configuration>
        <executions>
          <execution>
            <id>java</id>
            <goals>
              <goal>generate</goal>
            </goals>
            <configuration>
              <binaryMavenPlugins>
                <binaryMavenPlugin>
                  <groupId>io.grpc</groupId>
                  <artifactId>protoc-gen-grpc-java</artifactId>
                  <version>${grpc.version}</version>
                </binaryMavenPlugin>
              </binaryMavenPlugins>
            </configuration>
          </execution>
          <!-- Generated classes drop the comments; the API reference reads them from this descriptor set. -->
          <execution>
            <id>comments</id>
            <goals>
              <goal>generate</goal>
            </goals>
            <configuration>
              <javaEnabled>false</javaEnabled>
              <embedSourcesInClassOutputs>false</embedSourcesInClassOutputs>
              <registerAsCompilationRoot>false</registerAsCompilationRoot>
              <outputDescriptorFile>${project.build.directory}/rondo.binpb</outputDescriptorFile>
              <outputDescriptorIncludeSourceInfo>true</outputDescriptorIncludeSourceInfo>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>

  <profiles>
    <profile>
      <id>lint</id>
      <activation>
        <property>
          <name>!quick</name>
        </property>
      </activation>
      <build>
        <plugins>
          <plugin>
            <artifactId>maven-dependency-plugin</artifactId>
            <executions>
              <execution>
                <id>fetch-buf</id>
                <phase>generate-resources</phase>
                <goals>
                  <goal>copy</goal>
                </goals>
                <configuration>
                  <artifactItems>
                    <artifactItem>
                      <groupId>build.buf</groupId>
                      <artifactId>buf</artifactId>
                      <version>1.61.0</version>
                      <type>exe</type>
                      <classifier>${buf.platform}</classifier>
                      <destFileName>buf.exe</destFileName>
                    </artifactItem>
                  </artifactItems>
                  <outputDirectory>${project.build.directory}/buf</outputDirectory>
                </configuration>
              </execution>
              <execution>
                <id>unpack-imports</id>
                <phase>generate-resources</phase>
                <goals>
                  <goal>unpack-dependencies</goal>
                </goals>
                <configuration>
                  <includeArtifactIds>proto-google-common-protos,protovalidate</includeArtifactIds>
                  <includes>google/api/*.proto,google/rpc/*.proto,google/type/*.proto,buf/validate/*.proto</includes>
                  <outputDirectory>${project.build.directory}/buf/imports</outputDirectory>
                </configuration>
              </execution>
            </executions>
          </plugin>
          <plugin>
            <artifactId>maven-antrun-plugin</artifactId>
            <executions>
              <execution>
                <id>buf-lint</id>
                <phase>process-resources</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <chmod file="${buf}" perm="+x"/>
                    <exec executable="${buf}" dir="${project.basedir}" failonerror="true">
                      <arg value="lint"/>
                      <arg value="src/main/proto"/>
                    </exec>
                  </target>
                </configuration>
              </execution>
              <execution>
                <id>buf-breaking</id>
                <phase>process-resources</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <chmod file="${buf}" perm="+x"/>
                    <exec executable="${buf}" dir="${project.basedir}" failonerror="true">
                      <arg value="breaking"/>
                      <arg value="src/main/proto"/>
                      <arg value="--against"/>
                      <arg value="baseline.binpb"/>
                    </exec>
                  </target>
                </configuration>
              </execution>
              <!-- To record a released API: mvn -pl proto generate-resources antrun:run@baseline -->
              <execution>
                <id>baseline</id>
                <phase>none</phase>
                <goals>
                  <goal>run</goal>
                </goals>
                <configuration>
                  <target>
                    <chmod file="${buf}" perm="+x"/>
                    <exec executable="${buf}" dir="${project.basedir}" failonerror="true">
                      <arg value="build"/>
                      <arg value="src/main/proto"/>
                      <arg value="--exclude-source-info"/>
                      <arg value="--output"/>
                      <arg value="baseline.binpb"/>
                    </exec>
                  </target>
                </configuration>
              </execution>
            </executions>
          </plugin>
        </plugins>
      </build>
    </profile>
  </profiles>
</project>
