package dev.rondo.app;

import static dev.rondo.app.Run.rondo;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.linecorp.armeria.internal.common.util.SelfSignedCertificate;
import dev.rondo.testing.Api;
import dev.rondo.testing.ServerProcess;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import io.grpc.Grpc;
import io.grpc.ManagedChannel;
import io.grpc.TlsChannelCredentials;
import io.grpc.health.v1.HealthCheckRequest;
import io.grpc.health.v1.HealthCheckResponse.ServingStatus;
import io.grpc.health.v1.HealthGrpc;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TlsIT {
    @Test
    void bothPortsSpeakTlsAndTheLogIsJson(@TempDir Path directory) throws Exception {
        var own = new SelfSignedCertificate("localhost");
        String certificate = own.certificate().getPath();
        rondo(
                        "serve",
                        "--tls-certificate",
                        certificate,
                        "--tls-key",
                        new SelfSignedCertificate("localhost").privateKey().getPath())
                .refused("its own");

        try (var server = ServerProcess.on(TestDatabase.migrated(), directory)
                .jvmOptions("-XX:TieredStopAtLevel=1")
                .flags(
                        "--tls-certificate",
                        certificate,
                        "--tls-key",
                        own.privateKey().getPath(),
                        "--log-format",
                        "json")
                .environment("RONDO_LOG_REQUESTS", "1")) {
            server.launch().awaitOutput("https://");
            var client = Map.of(
                    "RONDO_URL",
                    "https://localhost:" + server.url().getPort(),
                    "RONDO_ADMIN_TOKEN",
                    TestServer.ADMIN_TOKEN);
            assertThat(rondo(client, "merchants", "list", "--json", "--ca-certificate", certificate)
                            .succeeded())
                    .startsWith("[]");
            rondo(client, "merchants", "list").refused("certif");
            assertThat(server.ready()).as("answers in plain text").isFalse();

            ManagedChannel channel = Grpc.newChannelBuilder(
                            "127.0.0.1:" + server.grpcPort(),
                            TlsChannelCredentials.newBuilder()
                                    .trustManager(own.certificate())
                                    .build())
                    .overrideAuthority("localhost")
                    .build();
            assertThat(HealthGrpc.newBlockingStub(channel)
                            .check(HealthCheckRequest.getDefaultInstance())
                            .getStatus())
                    .isEqualTo(ServingStatus.SERVING);
            channel.shutdownNow();

            JsonNode line = Api.json(server.output()
                    .lines()
                    .filter(text -> text.contains("ListMerchants"))
                    .findFirst()
                    .orElseThrow());
            assertThat(line.get("request_id").asText()).startsWith("req_");
            assertThat(server.output()).doesNotContain(TestServer.ADMIN_TOKEN);
        }
    }
}
