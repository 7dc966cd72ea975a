package dev.rondo.platform.rpc;

/** The server's side of one gRPC service. */
public interface Service {
    io.grpc.ServiceDescriptor descriptor();

    /** Names the method that serves each RPC. */
    void route(Routes routes);
}
