package dev.rondo.web.kit;

import static dev.rondo.web.kit.view.Field.Kind.CHECKBOXES;
import static dev.rondo.web.kit.view.Field.Kind.MONEY;
import static dev.rondo.web.kit.view.Field.Kind.RATE;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import com.google.protobuf.FieldMask;
import com.google.protobuf.Message;
import com.linecorp.armeria.common.HttpResponse;
import com.linecorp.armeria.common.HttpStatus;
import com.linecorp.armeria.common.QueryParams;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Field;
import dev.rondo.web.kit.view.Field.Option;
import dev.rondo.web.kit.view.FormBlock;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Part;
import dev.rondo.web.kit.view.Part.Group;
import dev.rondo.web.kit.view.Part.RowButton;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import dev.rondo.wire.Currencies;
import io.grpc.StatusRuntimeException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Shows a form, reads what was typed into a request, and shows it again after a refusal. Its fields are named after those of the request that it makes, so the
 * server's refusal of a field finds its way to the input that caused it.
 */
public final class Form {
    private static final String CONFIRMED = "_confirmed";

    private final Request request;
    private final Dates dates;
    private final BiFunction<HttpStatus, Page, HttpResponse> show;
    private final Entries entries;
    private final List<Part> parts = new ArrayList<>();
    private final Map<String, String> hidden = new HashMap<>();
    private final Map<String, String> currencyByField = new HashMap<>();
    private Message initial = FieldMask.getDefaultInstance();
    private String currency = "";
    private boolean destructive;
    private boolean automatic;

    public Form(Request request, Dates dates, String csrfToken, BiFunction<HttpStatus, Page, HttpResponse> show) {
        this.request = request;
        this.dates = dates;
        hidden.put(Request.CSRF, csrfToken);
        this.show = show;
        this.entries = new Entries(request.posted());
    }

    /** Begins with the values that the message has at the fields' paths. */
    @CanIgnoreReturnValue
    public Form from(Message message) {
        initial = message;
        return this;
    }

    @CanIgnoreReturnValue
    public Form preset(String name, String value) {
        if (!request.posts()) {
            entries.all().put(name, List.of(value));
        }
        return this;
    }

    /** Adds a hidden field, which keeps the value that it had when the form was first shown. */
    @CanIgnoreReturnValue
    public Form remember(String name, String value) {
        hidden.put(name, request.posted().get(name, value));
        return this;
    }

    /** The currency of its amounts, unless it has a field for that. */
    @CanIgnoreReturnValue
    public Form in(String code) {
        currency = code;
        return this;
    }

    /** The currency of one amount. */
    @CanIgnoreReturnValue
    public Form in(String code, Field amount) {
        currencyByField.put(amount.name(), code);
        return this;
    }

    @CanIgnoreReturnValue
    public Form destructive() {
        destructive = true;
        return this;
    }

    @CanIgnoreReturnValue
    public Form automatic() {
        automatic = true;
        return this;
    }

    @CanIgnoreReturnValue
    public Form add(Part... more) {
        parts.addAll(List.of(more));
        return this;
    }

    /** A list whose rows can be added and removed. {@code row} gets how the names of a row's fields begin. */
    public Group rows(String list, String title, String hint, String noun, Function<String, List<Part>> row) {
        int count = request.posts()
                ? entries.rows(list)
                : Binding.values(initial, list).size();
        List<Part> rows = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            List<Part> fields = new ArrayList<>(row.apply(Entries.row(list, i) + '.'));
            fields.add(new RowButton("Remove " + noun, RowButton.REMOVE, Entries.row(list, i)));
            rows.add(new Group("", "", fields, false, null));
        }
        rows.add(new RowButton("Add " + noun, RowButton.ADD, list));
        return new Group(title, hint, rows, false, null);
    }

    public String get(String name) {
        return entries.get(name);
    }

    /**
     * Fills in the request. Files, and fields that are blank or hidden, are left out, as are those named with a leading {@code _}.
     */
    public <B extends Message.Builder> B read(B message) {
        List<FieldError> errors = new ArrayList<>();
        for (Field field : shown(body()).toList()) {
            try {
                for (String text : typed(field)) {
                    if (!field.name().startsWith("_") && field.kind() != Field.Kind.FILE) {
                        binding(field).write(message, field.name(), field.kind(), text);
                    }
                }
            } catch (IllegalArgumentException e) {
                errors.add(new FieldError(field.name(), "invalid_value", String.valueOf(e.getMessage())));
            }
        }
        if (!errors.isEmpty()) {
            throw ApiException.invalid(errors);
        }
        return message;
    }

    /** Names the fields that an update clears when they are left blank. */
    public static FieldMask clearing(String... paths) {
        return FieldMask.newBuilder().addAllPaths(List.of(paths)).build();
    }

    /** Names every field that was sent blank, for an update in which all can be cleared. */
    public FieldMask clearingBlanks() {
        return clearing(body().fields()
                .filter(field ->
                        field.kind() != Field.Kind.FILE && request.posted().contains(field.name()))
                .map(Field::name)
                .filter(name -> get(name).isEmpty())
                .toArray(String[]::new));
    }

    /** Runs the action if the form was sent. Otherwise, and after a refusal, shows the form on the page. */
    public HttpResponse serve(Page page, String button, Supplier<HttpResponse> action) {
        QueryParams posted = request.posted();
        remember(Request.IDEMPOTENCY, UUID.randomUUID().toString());
        Map<String, String> errors = new HashMap<>();
        HttpStatus status = HttpStatus.OK;
        if (!request.posts()) {
            prefill();
        } else if (!posted.contains(RowButton.ADD) && !posted.contains(RowButton.REMOVE)) {
            try {
                return action.get();
            } catch (ApiException | StatusRuntimeException e) {
                ApiException refusal = ApiException.from(e);
                status = HttpStatus.UNPROCESSABLE_ENTITY;
                if (refusal.code().equals("idempotency_key_conflict")) {
                    hidden.put(Request.IDEMPOTENCY, UUID.randomUUID().toString());
                    page.add(
                            new Notice(
                                    Tone.WARNING,
                                    "This form has already acted, with other values. Send it again only to act a second time."));
                } else {
                    Refusals.place(refusal, shown(body()).toList(), errors)
                            .forEach(rest -> page.add(new Notice(Tone.BAD, rest)));
                }
            }
        }
        Link parent = page.parent();
        page.add(new FormBlock(
                body(),
                entries.all(),
                errors,
                hidden,
                focus(),
                new FormBlock.Button(button, destructive, automatic && !request.posts()),
                parent == null ? null : parent.href()));
        return show.apply(status, page);
    }

    /** Shows what the form would do, with a button that sends the same values again as {@link #confirmed}. */
    public HttpResponse review(Page page, String button) {
        hidden.put(CONFIRMED, "true");
        request.posted().forEach((name, value) -> hidden.put(name, value));
        return show.apply(
                HttpStatus.OK,
                page.add(new FormBlock(
                        Group.of("", ""),
                        Map.of(),
                        Map.of(),
                        hidden,
                        null,
                        new FormBlock.Button(button, destructive, false),
                        request.context().path())));
    }

    public boolean confirmed() {
        return request.posted().contains(CONFIRMED);
    }

    private void prefill() {
        Binding.values(initial, "currency").forEach(code -> preset("currency", code.toString()));
        body().fields()
                .forEach(field -> entries.all()
                        .computeIfAbsent(field.name(), name -> binding(field).read(initial, name, field.kind())));
    }

    /** Where the focus goes after a row is added or removed: into the new row, or to the start of its list. */
    private @Nullable String focus() {
        String grown = request.posted().get(RowButton.ADD);
        String shrunk = request.posted().get(RowButton.REMOVE);
        if (grown != null) {
            return Entries.row(grown, entries.rows(grown) - 1);
        }
        return shrunk == null ? null : shrunk.substring(0, Math.max(0, shrunk.lastIndexOf('[')));
    }

    private List<String> typed(Field field) {
        List<String> texts = switch (field.kind()) {
            case LIST ->
                Pattern.compile("[,\\s]+")
                        .splitAsStream(get(field.name()))
                        .filter(text -> !text.isEmpty())
                        .toList();
            case CHECKBOX -> List.of(Boolean.toString(!get(field.name()).isEmpty()));
            default -> entries.all(field.name());
        };
        if (texts.isEmpty() && field.required()) {
            throw new IllegalArgumentException(field.kind() == CHECKBOXES ? "Choose at least one." : "is required");
        }
        if (!field.options().isEmpty()
                && !field.options().stream().map(Option::value).toList().containsAll(texts)) {
            throw new IllegalArgumentException("must be one of the choices");
        }
        if (!texts.isEmpty()
                && (field.kind() == MONEY || field.kind() == RATE)
                && !Currencies.exists(binding(field).currency())) {
            throw new IllegalArgumentException("needs a currency");
        }
        return texts;
    }

    private Stream<Field> shown(Part part) {
        if (part instanceof Group group && holds(group.condition())) {
            return group.parts().stream().flatMap(this::shown);
        }
        return part instanceof Field field && holds(field.condition()) ? Stream.of(field) : Stream.empty();
    }

    private boolean holds(Part.@Nullable Condition condition) {
        return condition == null || condition.values().contains(get(condition.name()));
    }

    private Binding binding(Field field) {
        String usual = currency.isEmpty() ? get("currency") : currency;
        return new Binding(dates, currencyByField.getOrDefault(field.name(), usual));
    }

    private Group body() {
        return new Group("", "", parts, false, null);
    }
}
