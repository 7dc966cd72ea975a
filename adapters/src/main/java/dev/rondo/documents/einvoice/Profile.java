package dev.rondo.documents.einvoice;

import dev.rondo.documents.content.Content;
import dev.rondo.wire.ApiException;
import dev.rondo.wire.ApiException.FieldError;
import io.grpc.Status;
import java.util.List;
import java.util.stream.Collectors;

/** A set of rules on top of EN 16931, with the syntax that Rondo writes it in. */
public enum Profile {
    FACTUR_X("Factur-X", "urn:cen.eu:en16931:2017"),
    XRECHNUNG("XRechnung", "urn:cen.eu:en16931:2017#compliant#urn:xeinkauf.de:kosit:xrechnung_3.0"),
    PEPPOL("Peppol BIS 3", "urn:cen.eu:en16931:2017#compliant#urn:fdc:peppol.eu:2017:poacc:billing:3.0");

    private static final String BILLING_PROCESS = "urn:fdc:peppol.eu:2017:poacc:billing:01:1.0";

    private final String title;
    private final String specification;

    Profile(String title, String specification) {
        this.title = title;
        this.specification = specification;
    }

    /** Whether the document has all that this profile asks for. */
    public boolean allows(Content content) {
        return Requirements.unmet(content, this).isEmpty();
    }

    /** Fails with an {@link ApiException} unless it {@link #allows} the document. */
    public byte[] write(Content content) {
        List<FieldError> unmet = Requirements.unmet(content, this);
        if (!unmet.isEmpty()) {
            throw refusal(unmet);
        }
        EInvoice invoice = EInvoice.of(content);
        Tag root = switch (this) {
            case FACTUR_X -> new Cii(invoice).root(specification, "");
            case XRECHNUNG -> new Cii(invoice).root(specification, BILLING_PROCESS);
            case PEPPOL -> new Ubl(invoice).root(specification, BILLING_PROCESS);
        };
        return root.document();
    }

    private ApiException refusal(List<FieldError> unmet) {
        String message =
                "This document can't be written as %s: %s. A document keeps the details that it was issued with, so a change counts from the next invoice."
                        .formatted(
                                title,
                                unmet.stream()
                                        .map(it -> it.field() + " " + it.message())
                                        .collect(Collectors.joining("; ")));
        return new ApiException(
                Status.Code.FAILED_PRECONDITION,
                "einvoice_incomplete",
                message,
                unmet.get(0).field(),
                unmet);
    }
}
