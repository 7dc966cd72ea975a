package dev.rondo.api.invoices;

import com.google.protobuf.Descriptors.EnumValueDescriptor;
import com.google.protobuf.Message;
import dev.rondo.billing.invoicing.PaymentTerms;
import dev.rondo.v1.CollectionMethod;
import dev.rondo.wire.ApiException;

/** Payment terms on the wire, where they are the two fields {@code collection_method} and {@code days_until_due}. */
public final class Terms {
    private Terms() {}

    /** The terms that a request names. What it leaves out is as in {@code otherwise}. */
    public static PaymentTerms read(Message request, PaymentTerms otherwise) {
        var type = request.getDescriptorForType();
        var method = CollectionMethod.valueOf(
                (EnumValueDescriptor) request.getField(type.findFieldByName("collection_method")));
        var days = type.findFieldByName("days_until_due");
        boolean sent = method == CollectionMethod.COLLECTION_METHOD_UNSPECIFIED
                ? otherwise.sent()
                : method == CollectionMethod.COLLECTION_METHOD_SEND_INVOICE;
        if (request.hasField(days)) {
            if (!sent) {
                throw ApiException.invalid("days_until_due", "applies only when collection_method is send_invoice");
            }
            return new PaymentTerms((Integer) request.getField(days));
        }
        if (sent == otherwise.sent()) {
            return otherwise;
        }
        return sent ? PaymentTerms.NET_30 : PaymentTerms.AUTOMATIC;
    }

    public static CollectionMethod method(boolean sent) {
        return sent
                ? CollectionMethod.COLLECTION_METHOD_SEND_INVOICE
                : CollectionMethod.COLLECTION_METHOD_CHARGE_AUTOMATICALLY;
    }
}
