package dev.rondo.openapi;

import com.google.protobuf.DescriptorProtos.DescriptorProto;
import com.google.protobuf.DescriptorProtos.EnumDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorProto;
import com.google.protobuf.DescriptorProtos.FileDescriptorSet;
import com.google.protobuf.DescriptorProtos.ServiceDescriptorProto;
import com.google.protobuf.Descriptors.Descriptor;
import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.Descriptors.GenericDescriptor;
import com.google.protobuf.Descriptors.MethodDescriptor;
import com.google.protobuf.Descriptors.ServiceDescriptor;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The comments of the protos. Generated classes drop them, so the build keeps them in a descriptor set. */
final class Comments {
    private static final String DESCRIPTOR_SET = "/dev/rondo/v1/rondo.binpb";

    private record Place(String file, List<Integer> path) {}

    private final Map<Place, String> comments = new HashMap<>();

    Comments() {
        try (InputStream in =
                Objects.requireNonNull(Comments.class.getResourceAsStream(DESCRIPTOR_SET), DESCRIPTOR_SET)) {
            for (FileDescriptorProto file : FileDescriptorSet.parseFrom(in).getFileList()) {
                for (var location : file.getSourceCodeInfo().getLocationList()) {
                    String text = location.getLeadingComments().strip().replaceAll("\\s+", " ");
                    comments.put(new Place(file.getName(), List.copyOf(location.getPathList())), text);
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Empty if it has none. */
    String of(GenericDescriptor element) {
        return comments.getOrDefault(new Place(element.getFile().getName(), path(element)), "");
    }

    /** Where an element is in its file: pairs of a field number of {@code descriptor.proto} and an index. */
    private static List<Integer> path(GenericDescriptor element) {
        if (element instanceof Descriptor type) {
            int field = type.getContainingType() == null
                    ? FileDescriptorProto.MESSAGE_TYPE_FIELD_NUMBER
                    : DescriptorProto.NESTED_TYPE_FIELD_NUMBER;
            return within(type.getContainingType(), field, type.getIndex());
        }
        if (element instanceof EnumDescriptor type) {
            int field = type.getContainingType() == null
                    ? FileDescriptorProto.ENUM_TYPE_FIELD_NUMBER
                    : DescriptorProto.ENUM_TYPE_FIELD_NUMBER;
            return within(type.getContainingType(), field, type.getIndex());
        }
        if (element instanceof EnumValueDescriptor value) {
            return within(value.getType(), EnumDescriptorProto.VALUE_FIELD_NUMBER, value.getIndex());
        }
        if (element instanceof FieldDescriptor field) {
            return within(field.getContainingType(), DescriptorProto.FIELD_FIELD_NUMBER, field.getIndex());
        }
        if (element instanceof MethodDescriptor rpc) {
            return within(rpc.getService(), ServiceDescriptorProto.METHOD_FIELD_NUMBER, rpc.getIndex());
        }
        return within(null, FileDescriptorProto.SERVICE_FIELD_NUMBER, ((ServiceDescriptor) element).getIndex());
    }

    private static List<Integer> within(@Nullable GenericDescriptor parent, int field, int index) {
        List<Integer> path = new ArrayList<>(parent == null ? List.of() : path(parent));
        path.add(field);
        path.add(index);
        return path;
    }
}
