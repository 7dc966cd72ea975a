package dev.rondo.store.forms;

import static java.util.Objects.requireNonNullElse;

import dev.rondo.billing.invoicing.Line;
import dev.rondo.billing.pricing.Cadence;
import dev.rondo.billing.pricing.Period;
import dev.rondo.billing.pricing.Price;
import dev.rondo.billing.subscriptions.Cycle;
import dev.rondo.billing.subscriptions.Prepaid;
import dev.rondo.billing.subscriptions.Schedule;
import java.math.BigDecimal;
import java.time.Instant;

/** A subscription's running cycle, and what has been billed and credited for it, as JSON. */
final class CycleForms {
    private CycleForms() {}

    static void write(FormWriter out, Cycle cycle) {
        out.number("number", cycle.number())
                .object("period", cycle.period(), PricingForms::write)
                .object("whole", cycle.whole(), PricingForms::write)
                .object("cadence", cycle.cadence(), PricingForms::write)
                .text("anchor", cycle.anchor())
                .number("multiple", cycle.multiple())
                .text("invoiceId", cycle.invoiceId())
                .objects("prepaid", cycle.prepaid(), CycleForms::write)
                .objects("removedSeats", cycle.removedSeats(), CycleForms::write)
                .flag("lapsed", cycle.lapsed())
                .optionalNumber("fee", cycle.fee());
    }

    /**
     * Release 0.1.0 billed a component whole. What it stored has no bands, and stands for all the seats of {@code price}.
     * Nor has it an anchor, which is that of {@code schedule} unless another cadence has been set since.
     */
    static Cycle cycle(FormReader in, Price price, Schedule schedule) {
        Period whole = in.object("whole", PricingForms::period);
        Cadence cadence = in.object("cadence", PricingForms::cadence);
        Instant implied = cadence.equals(schedule.cadence()) ? schedule.anchor() : whole.end();
        return new Cycle(
                in.count("number"),
                in.object("period", PricingForms::period),
                whole,
                cadence,
                requireNonNullElse(in.optional("anchor", in::time), implied),
                in.count("multiple"),
                in.optional("invoiceId", in::id),
                in.objects("prepaid", paid -> banded(prepaid(paid), price)),
                in.objects("removedSeats", CycleForms::prepaid),
                in.flag("lapsed"),
                in.optional("fee", in::number));
    }

    static void write(FormWriter out, Prepaid paid) {
        Line.Ref line = paid.line();
        out.text("component", paid.component())
                .text("since", paid.since())
                .text("invoiceId", line == null ? null : line.documentId())
                .number("line", line == null ? 0 : line.index())
                .number("amount", paid.left())
                .objects(
                        "bands",
                        paid.bands(),
                        (band, it) -> band.decimal("low", it.low())
                                .decimal("high", it.high())
                                .decimal("amount", it.amount()));
    }

    static Prepaid prepaid(FormReader in) {
        return new Prepaid(
                in.optional("component", in::text),
                in.time("since"),
                in.optional("invoiceId", name -> new Line.Ref(in.id(name), in.count("line"))),
                in.number("amount"),
                in.objects(
                        "bands",
                        band -> new Prepaid.Band(band.decimal("low"), band.decimal("high"), band.decimal("amount"))));
    }

    private static Prepaid banded(Prepaid paid, Price price) {
        if (!paid.bands().isEmpty()) {
            return paid;
        }
        String component = paid.component();
        BigDecimal listed = component == null ? BigDecimal.valueOf(price.amount()) : price.priceOf(component);
        return Prepaid.whole(component, listed, paid.left(), paid.since(), paid.line());
    }
}
