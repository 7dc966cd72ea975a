package dev.rondo.platform.rpc;

import static java.util.Objects.requireNonNull;

import com.google.api.AnnotationsProto;
import com.google.protobuf.Descriptors;
import com.google.protobuf.Message;
import dev.rondo.v1.OptionsProto;
import io.grpc.MethodDescriptor;
import io.grpc.protobuf.ProtoMethodDescriptorSupplier;

/** What the protos say about one RPC. */
record Endpoint(String name, String scope, boolean writes, Message replyType) {
    static Endpoint of(MethodDescriptor<?, ?> method) {
        Descriptors.MethodDescriptor described =
                ((ProtoMethodDescriptorSupplier) requireNonNull(method.getSchemaDescriptor())).getMethodDescriptor();
        String scope = described.getOptions().getExtension(OptionsProto.scope);
        if (scope.isEmpty()) {
            throw new IllegalStateException(described.getFullName() + " declares no scope");
        }
        boolean reads =
                described.getOptions().getExtension(AnnotationsProto.http).hasGet() || scope.endsWith(":read");
        var replies = (MethodDescriptor.PrototypeMarshaller<?>) method.getResponseMarshaller();
        return new Endpoint(
                method.getFullMethodName(), scope, !reads, (Message) requireNonNull(replies.getMessagePrototype()));
    }
}
