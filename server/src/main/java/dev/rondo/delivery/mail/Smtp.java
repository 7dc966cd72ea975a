package dev.rondo.delivery.mail;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.rondo.v1.Email;
import dev.rondo.v1.Storefront;
import jakarta.activation.DataHandler;
import jakarta.mail.Message;
import jakarta.mail.MessagingException;
import jakarta.mail.Part;
import jakarta.mail.Session;
import jakarta.mail.Transport;
import jakarta.mail.internet.AddressException;
import jakarta.mail.internet.InternetAddress;
import jakarta.mail.internet.MimeBodyPart;
import jakarta.mail.internet.MimeMessage;
import jakarta.mail.internet.MimeMultipart;
import jakarta.mail.util.ByteArrayDataSource;
import java.io.UnsupportedEncodingException;
import java.net.URI;
import java.net.URLDecoder;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The operator's mail server, and the form that a message takes for it. */
public final class Smtp {
    private static final String TIMEOUT_MILLIS = "20000";

    /** A PDF that goes with a message. */
    @SuppressWarnings("ArrayRecordComponent") // It is only handed on, and never compared.
    public record Attachment(String fileName, byte[] content) {}

    private final Session session;
    private final @Nullable String user;
    private final @Nullable String password;
    private final InternetAddress from;

    /**
     * Beyond this machine, {@code smtp://} insists on STARTTLS unless its query is {@code starttls=false}.
     *
     * @throws IllegalArgumentException with what is wrong, and without the URL, which may hold a password
     */
    public Smtp(String url, String from) {
        URI server = parse(url);
        boolean wrapped = server.getScheme().equals("smtps");
        boolean local = Set.of("localhost", "127.0.0.1", "[::1]").contains(server.getHost());
        boolean upgrades = !wrapped
                && (server.getQuery() == null ? !local : server.getQuery().equals("starttls=true"));
        String[] login = server.getRawUserInfo() == null
                ? new String[0]
                : server.getRawUserInfo().split(":", 2);
        this.user = login.length > 0 ? decode(login[0]) : null;
        this.password = login.length > 1 ? decode(login[1]) : null;
        this.from = address(from);

        var properties = new Properties();
        Map.of(
                        "host",
                        server.getHost(),
                        "port",
                        Integer.toString(server.getPort() > 0 ? server.getPort() : wrapped ? 465 : 587),
                        "ssl.enable",
                        Boolean.toString(wrapped),
                        "starttls.enable",
                        Boolean.toString(upgrades),
                        "starttls.required",
                        Boolean.toString(upgrades),
                        "ssl.checkserveridentity",
                        "true",
                        "localhost",
                        domain(),
                        "connectiontimeout",
                        TIMEOUT_MILLIS,
                        "timeout",
                        TIMEOUT_MILLIS,
                        "writetimeout",
                        TIMEOUT_MILLIS)
                .forEach((name, value) -> properties.put("mail.smtp." + name, value));
        this.session = Session.getInstance(properties);
    }

    Transport connect() throws MessagingException {
        Transport transport = session.getTransport("smtp");
        transport.connect(user, password);
        return transport;
    }

    /** It comes from the operator's address under the merchant's name, and replies go to the merchant. */
    MimeMessage message(Email email, String html, Storefront merchant, Optional<Attachment> attachment)
            throws MessagingException {
        var message = new MimeMessage(session) {
            @Override
            protected void updateMessageID() throws MessagingException {
                setHeader("Message-ID", "<" + email.getId() + "@" + domain() + ">");
            }
        };
        try {
            message.setFrom(new InternetAddress(from.getAddress(), oneLine(merchant.getName()), UTF_8.name()));
        } catch (UnsupportedEncodingException e) {
            throw new IllegalStateException(e);
        }
        if (merchant.hasEmail()) {
            message.setReplyTo(new InternetAddress[] {new InternetAddress(merchant.getEmail())});
        }
        message.setRecipient(Message.RecipientType.TO, new InternetAddress(email.getTo(), true));
        message.setSubject(oneLine(email.getSubject()), UTF_8.name());
        message.setHeader("Auto-Submitted", "auto-generated");
        message.setHeader("Content-Language", email.getLanguage());

        var words = new MimeMultipart("alternative", text(email.getText(), "plain"), text(html, "html"));
        if (attachment.isEmpty()) {
            message.setContent(words);
        } else {
            var body = new MimeBodyPart();
            body.setContent(words);
            var pdf = new MimeBodyPart();
            pdf.setDataHandler(
                    new DataHandler(new ByteArrayDataSource(attachment.get().content(), "application/pdf")));
            pdf.setFileName(attachment.get().fileName());
            pdf.setDisposition(Part.ATTACHMENT);
            message.setContent(new MimeMultipart(body, pdf));
        }
        message.saveChanges();
        return message;
    }

    private String domain() {
        return from.getAddress().substring(from.getAddress().lastIndexOf('@') + 1);
    }

    private static MimeBodyPart text(String text, String subtype) throws MessagingException {
        var part = new MimeBodyPart();
        part.setText(text, UTF_8.name(), subtype);
        return part;
    }

    private static String oneLine(String text) {
        return text.replaceAll("\\p{Cc}+", " ");
    }

    private static String decode(String text) {
        return URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
    }

    private static URI parse(String url) {
        try {
            var server = new URI(url);
            if (server.getHost() != null
                    && String.valueOf(server.getScheme()).matches("smtps?")
                    && (server.getQuery() == null || server.getQuery().matches("starttls=(true|false)"))) {
                return server;
            }
        } catch (java.net.URISyntaxException quotesThePassword) {
            // Refused below, like any other.
        }
        throw new IllegalArgumentException(
                "--smtp-url takes smtp://user:password@host:587 or smtps://…, with any @, : or / in the password percent-encoded.");
    }

    private static InternetAddress address(String text) {
        try {
            return new InternetAddress(text, true);
        } catch (AddressException e) {
            throw new IllegalArgumentException("--mail-from takes an address, such as billing@example.com.", e);
        }
    }
}
