package dev.rondo.json;

import com.google.protobuf.Descriptors.EnumDescriptor;
import com.google.protobuf.Descriptors.EnumValueDescriptor;
import dev.rondo.v1.OptionsProto;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The words of an enum: its values in lower case, without their common prefix. The zero value has none. */
public final class Words {
    private static final Map<EnumDescriptor, Words> KNOWN = new ConcurrentHashMap<>();

    private final Map<String, EnumValueDescriptor> values = new LinkedHashMap<>();
    private final Map<EnumValueDescriptor, String> epd = new HashMap<>();
    private final Map<EnumValueDescriptor, String> prefixed = new HashMap<>();

    private Words(EnumDescriptor type) {
        String prefix = type.getValues().get(0).getName().replace("UNSPECIFIED", "");
        for (EnumValueDescriptor value : type.getValues()) {
            if (value.getNumber() != 0) {
                String word = value.getName().substring(prefix.length()).toLowerCase(Locale.ROOT);
                String other = value.getOptions().getExtension(OptionsProto.prefixedName);
                String prefixedWord = other.isEmpty() ? word : other;
                epd.put(value, word);
                prefixed.put(value, prefixedWord);
                values.put(word, value);
                values.put(prefixedWord, value);
            }
        }
    }

    public static Words of(EnumDescriptor type) {
        return KNOWN.computeIfAbsent(type, Words::new);
    }

    public @Nullable String word(EnumValueDescriptor value, Style style) {
        return (style == Style.EPD ? epd : prefixed).get(value);
    }

    /** Takes the word of either style, in any case. */
    public @Nullable EnumValueDescriptor value(String word) {
        return values.get(word.toLowerCase(Locale.ROOT));
    }

    /** The words of both styles. */
    public List<String> all() {
        return List.copyOf(values.keySet());
    }
}
