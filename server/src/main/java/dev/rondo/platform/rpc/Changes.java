package dev.rondo.platform.rpc;

import com.google.protobuf.Descriptors.FieldDescriptor;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Message;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads an update: a field that is set is applied, and one that is only named in the mask is cleared. */
public final class Changes {
    private static final String METADATA = "metadata";
    private static final int MAX_METADATA_KEYS = 50;

    private final Set<String> cleared;

    /** Only the paths in {@code clearable} may be cleared. {@code metadata} stands for its keys too, and {@code map.*} for a map's. */
    public Changes(Message request, FieldMask mask, String... clearable) {
        cleared = mask.getPathsList().stream()
                .filter(path -> !isSet(request, path))
                .collect(Collectors.toSet());
        List<FieldError> errors = cleared.stream()
                .filter(path -> Stream.of(clearable).noneMatch(allowed -> covers(allowed, path)))
                .sorted()
                .limit(100)
                .map(path -> new FieldError(Inputs.clipped(path), "invalid_value", "can't be cleared"))
                .toList();
        if (!errors.isEmpty()) {
            throw ApiException.invalid(errors);
        }
    }

    public boolean clears(String path) {
        return cleared.contains(path);
    }

    /** The keys that are cleared of the map at {@code path}. */
    public List<String> clearedKeys(String path) {
        return cleared.stream()
                .filter(it -> it.startsWith(path + '.'))
                .map(it -> it.substring(path.length() + 1))
                .toList();
    }

    /**
     * The new value of an optional field: {@code value} if it is set, null if it is cleared, and else {@code current}.
     */
    public <T> @Nullable T of(String path, boolean set, T value, @Nullable T current) {
        if (set) {
            return value;
        }
        return clears(path) ? null : current;
    }

    public Map<String, String> metadata(Map<String, String> current, Map<String, String> given) {
        Map<String, String> merged = new TreeMap<>(clears(METADATA) ? Map.of() : current);
        merged.keySet().removeIf(key -> clears(METADATA + '.' + key));
        merged.putAll(given);
        if (merged.size() > MAX_METADATA_KEYS) {
            throw ApiException.invalid(
                    METADATA, "would have more than " + MAX_METADATA_KEYS + " keys; set some to null");
        }
        return Collections.unmodifiableMap(merged);
    }

    /** Sorts the update mask's paths, so that two requests that differ only in their order compare as equal. */
    static Message withSortedMask(Message request) {
        FieldDescriptor field = request.getDescriptorForType().findFieldByName("update_mask");
        if (field == null || !request.hasField(field)) {
            return request;
        }
        List<String> paths = ((FieldMask) request.getField(field))
                .getPathsList().stream().sorted().toList();
        return request.toBuilder()
                .setField(field, FieldMask.newBuilder().addAllPaths(paths).build())
                .build();
    }

    private static boolean covers(String allowed, String path) {
        return allowed.endsWith(".*")
                ? path.startsWith(allowed.substring(0, allowed.length() - 1))
                : allowed.equals(path.startsWith(METADATA + '.') ? METADATA : path);
    }

    private static boolean isSet(Message message, String path) {
        String[] steps = path.split("\\.", 2);
        FieldDescriptor field = message.getDescriptorForType().findFieldByName(steps[0]);
        if (field == null) {
            return false;
        }
        if (field.isRepeated()) {
            return steps.length == 1 && message.getRepeatedFieldCount(field) > 0;
        }
        return message.hasField(field)
                && (steps.length == 1
                        || (message.getField(field) instanceof Message nested && isSet(nested, steps[1])));
    }
}
