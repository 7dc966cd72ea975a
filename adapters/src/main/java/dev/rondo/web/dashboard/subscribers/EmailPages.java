package dev.rondo.web.dashboard.subscribers;

import static dev.rondo.web.kit.view.Table.Column.extra;
import static dev.rondo.web.kit.view.Table.Column.text;

import com.linecorp.armeria.common.HttpResponse;
import dev.rondo.v1.Email;
import dev.rondo.v1.EmailKind;
import dev.rondo.v1.GetEmailRequest;
import dev.rondo.v1.ListEmailsRequest;
import dev.rondo.v1.PreviewEmailRequest;
import dev.rondo.web.dashboard.fragments.Lists;
import dev.rondo.web.dashboard.shell.Addresses;
import dev.rondo.web.dashboard.shell.Routes;
import dev.rondo.web.dashboard.shell.Visit;
import dev.rondo.web.kit.Html;
import dev.rondo.web.kit.Labels;
import dev.rondo.web.kit.view.Block;
import dev.rondo.web.kit.view.Block.Empty;
import dev.rondo.web.kit.view.Block.Notice;
import dev.rondo.web.kit.view.Block.Secret;
import dev.rondo.web.kit.view.Block.Section;
import dev.rondo.web.kit.view.Block.Tabs;
import dev.rondo.web.kit.view.Facts;
import dev.rondo.web.kit.view.Link;
import dev.rondo.web.kit.view.Page;
import dev.rondo.web.kit.view.Table;
import dev.rondo.web.kit.view.Text;
import dev.rondo.web.kit.view.Tone;
import dev.rondo.wire.ApiException;
import java.util.EnumSet;
import java.util.List;

/** What was mailed, and what each kind of message looks like. */
public final class EmailPages {
    private static final String PATH = Addresses.EMAILS;
    private static final String PREVIEWS = PATH + "/previews";
    private static final List<EmailKind> KINDS =
            List.copyOf(EnumSet.range(EmailKind.EMAIL_KIND_CONFIRMATION, EmailKind.EMAIL_KIND_REQUEST_RECEIVED));

    private EmailPages() {}

    public static void route(Routes routes) {
        routes.add(PATH, "customers:read", EmailPages::list);
        routes.add(PREVIEWS, "settings:read", EmailPages::previews);
        routes.add(PREVIEWS + "/{kind}", "settings:read", EmailPages::preview);
        routes.add(
                PREVIEWS + "/{kind}/html",
                "settings:read",
                visit -> Html.framed(sample(visit).getHtml()));
        routes.add(PATH + "/{id}", "customers:read", EmailPages::show);
        routes.add(
                PATH + "/{id}/html",
                "customers:read",
                visit -> Html.framed(load(visit).getHtml()));
    }

    private static HttpResponse list(Visit visit) {
        var found = visit.rpcs
                .emails()
                .listEmails(Lists.page(visit, ListEmailsRequest.newBuilder())
                        .setCustomerId(visit.request.query("customer"))
                        .build());
        var table = new Table(text("Message"), text("Status"), extra("Written"))
                .paged(Lists.neighbours(visit, found.getCursors()));
        found.getDataList()
                .forEach(email -> table.row(
                        Text.of(email.getSubject()).over(email.getTo()).to(PATH + "/" + email.getId()),
                        badge(email),
                        visit.dates.minute(email.getCreatedAt())));
        List<Link> settings = visit.ifAllowed("settings:read", new Link("Mail settings", Addresses.MAIL_SETTINGS));
        return visit.show(new Page("Emails")
                .offering(visit.ifAllowed("settings:read", new Link("Previews", PREVIEWS)))
                .offering(settings)
                .add(table.or(Lists.empty(
                        visit,
                        new Empty(
                                "No mail yet",
                                "Once mail is on, receipts, reminders and notices appear here for 90 days.",
                                settings)))));
    }

    private static HttpResponse show(Visit visit) {
        Email email = load(visit);
        var page = new Page(email.getSubject()).under("Emails", PATH).marked(badge(email));
        if (email.hasError()) {
            page.add(new Notice(
                    email.getStatus() == Email.Status.STATUS_FAILED ? Tone.BAD : Tone.WARNING, email.getError()));
        }
        page.add(new Facts()
                .add("To", email.getTo())
                .add("Customer", email.hasCustomerId() ? visit.customerLink(email.getCustomerId()) : "")
                .add("Written", visit.dates.minute(email.getCreatedAt()))
                .add("Sent", visit.dates.minute(email.getSentAt()))
                .add(
                        "Attached",
                        email.hasInvoiceId()
                                ? Text.of("Invoice").to(Addresses.invoice(email.getInvoiceId()))
                                : email.hasCreditNoteId()
                                        ? Text.of("Credit note").to(Addresses.creditNote(email.getCreditNoteId()))
                                        : ""));
        return visit.show(withBodies(page, email, PATH + "/" + email.getId() + "/html"));
    }

    private static HttpResponse previews(Visit visit) {
        var table = new Table(text("Kind"));
        KINDS.forEach(kind -> table.row(Text.of(Labels.of(kind)).to(PREVIEWS + "/" + Lists.word(kind))));
        return visit.show(new Page("Previews")
                .saying("Each kind of message, with your name, logo and colour, and made-up facts.")
                .add(table));
    }

    private static HttpResponse preview(Visit visit) {
        Email email = sample(visit);
        var page = new Page(Labels.of(email.getKind()))
                .under("Previews", PREVIEWS)
                .add(new Tabs(
                        "Language",
                        List.of(
                                Lists.tab(visit, "English", "locale", ""),
                                Lists.tab(visit, "German", "locale", "de"),
                                Lists.tab(visit, "French", "locale", "fr"),
                                Lists.tab(visit, "Spanish", "locale", "es"))));
        return visit.show(
                withBodies(page, email, visit.request.context().path() + "/html?locale=" + email.getLanguage()));
    }

    private static Page withBodies(Page page, Email email, String html) {
        return page.add(new Block.Embedded(html, "The message"))
                .add(new Section("As text", new Secret(email.getText())));
    }

    private static Email sample(Visit visit) {
        EmailKind kind = KINDS.stream()
                .filter(it -> Lists.word(it).equals(visit.request.path("kind")))
                .findFirst()
                .orElseThrow(() -> ApiException.notFound("kind", "address"));
        return visit.rpcs
                .emails()
                .previewEmail(PreviewEmailRequest.newBuilder()
                        .setKind(kind)
                        .setLocale(visit.request.query("locale"))
                        .build());
    }

    private static Email load(Visit visit) {
        return visit.rpcs
                .emails()
                .getEmail(GetEmailRequest.newBuilder().setId(visit.id()).build());
    }

    private static Text badge(Email email) {
        return switch (email.getStatus()) {
            case STATUS_SENT -> Text.badge("Sent", Tone.GOOD);
            case STATUS_FAILED -> Text.badge("Failed", Tone.BAD);
            case STATUS_KEPT -> Text.badge("Kept, not sent", Tone.NEUTRAL);
            default -> Text.badge("Queued", Tone.WARNING);
        };
    }
}
