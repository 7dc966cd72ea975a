package dev.rondo.api.customers;

import static java.util.Objects.requireNonNullElse;

import com.google.protobuf.FieldMask;
import dev.rondo.api.parties.AddressView;
import dev.rondo.api.parties.DetailsReader;
import dev.rondo.api.parties.Formats;
import dev.rondo.billing.invoicing.Address;
import dev.rondo.billing.invoicing.Party;
import dev.rondo.billing.invoicing.PartyBuilder;
import dev.rondo.platform.rpc.Changes;
import dev.rondo.platform.rpc.EnumBridge;
import dev.rondo.platform.rpc.Inputs;
import dev.rondo.platform.rpc.Replies;
import dev.rondo.store.forms.BillingDetails;
import dev.rondo.store.forms.BillingDetails.Check;
import dev.rondo.v1.CreateCustomerRequest;
import dev.rondo.v1.Customer;
import dev.rondo.v1.TaxExempt;
import dev.rondo.v1.TaxIdCheck;
import dev.rondo.v1.UpdateCustomerRequest;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads and writes a customer's billing details. A create and an update have the same names for them. */
final class Buyers {
    static final List<String> CLEARABLE = Stream.concat(
                    Stream.of("company", "tax_id", "tax_exempt", "locale", "buyer_reference", "peppol_id"),
                    DetailsReader.paths("address", dev.rondo.v1.Address.getDescriptor()))
            .toList();

    private static final EnumBridge<Party.TaxStatus, TaxExempt> EXEMPT =
            new EnumBridge<>(Party.TaxStatus.class, TaxExempt.class);
    private static final EnumBridge<Check.Status, TaxIdCheck.Status> CHECKS =
            new EnumBridge<>(Check.Status.class, TaxIdCheck.Status.class);

    private Buyers() {}

    static Party read(CreateCustomerRequest request) {
        return merge(
                BillingDetails.NONE.buyer(),
                new DetailsReader(request, new Changes(request, FieldMask.getDefaultInstance())),
                request.getTaxExempt(),
                Inputs.ifSet(request.hasTaxIdConfirmed(), request.getTaxIdConfirmed()));
    }

    static Party merge(Party old, UpdateCustomerRequest request, Changes changes) {
        return merge(
                old,
                new DetailsReader(request, changes),
                request.getTaxExempt(),
                Inputs.ifSet(request.hasTaxIdConfirmed(), request.getTaxIdConfirmed()));
    }

    static void show(BillingDetails details, Customer.Builder customer) {
        Party buyer = details.buyer();
        showCheck(details, customer);
        customer.setTaxExempt(EXEMPT.write(buyer.taxStatus()));
        Replies.set(customer::setCompany, buyer.name());
        Replies.set(address -> customer.setAddress(AddressView.of(address)), buyer.address());
        Replies.set(customer::setTaxId, buyer.taxId());

        Replies.set(customer::setLocale, buyer.locale());
        Replies.set(customer::setBuyerReference, buyer.buyerReference());
        Replies.set(customer::setPeppolId, buyer.peppolId());
    }

    static void showCheck(BillingDetails details, Customer.Builder customer) {
        customer.setTaxIdConfirmed(details.buyer().taxIdConfirmed());
        Replies.set(check -> customer.setTaxIdCheck(view(check)), details.check());
    }

    /** Unless {@code confirmed} says otherwise, a new tax id is confirmed, and one that is only sent again stays as it was. */
    private static Party merge(Party old, DetailsReader in, TaxExempt exempt, @Nullable Boolean confirmed) {
        Address address = in.address(old.address());
        String taxId = in.taxId(old, address);
        Party buyer = PartyBuilder.builder(old)
                .name(in.line("company", old.name()))
                .address(address)
                .taxId(taxId)
                .taxIdConfirmed(taxId != null
                        && requireNonNullElse(confirmed, old.taxIdConfirmed() || !taxId.equals(old.taxId())))
                .taxStatus(EXEMPT.read(exempt, in.clears("tax_exempt") ? Party.TaxStatus.NONE : old.taxStatus()))
                .locale(in.text("locale", old.locale(), Formats::locale))
                .buyerReference(in.line("buyer_reference", old.buyerReference()))
                .peppolId(in.text("peppol_id", old.peppolId(), Formats::peppolId))
                .build();
        in.finish();
        return buyer;
    }

    private static TaxIdCheck view(Check check) {
        var view =
                TaxIdCheck.newBuilder().setStatus(CHECKS.write(check.status())).setCheckedAt(Replies.time(check.at()));
        Replies.set(view::setName, check.name());
        Replies.set(view::setConsultationNumber, check.consultationNumber());
        return view.build();
    }
}
