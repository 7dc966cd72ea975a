package dev.rondo.demo;

import dev.rondo.v1.CreateCustomerRequest;
import java.text.Normalizer;
import java.util.List;
import java.util.Locale;

/** Made-up customers, whose surnames all mean something like "sample". */
final class People {
    private static final List<String> FIRST_NAMES = List.of(
            "Ada", "Bruno", "Chloé", "Dev", "Elif", "Finn", "Grace", "Hana", "Inès", "Jonas", "Kofi", "Lucía", "Mei",
            "Noah", "Olga", "Priya", "Quinn", "Renée", "Sam", "Tomás", "Uma", "Viktor", "Wren", "Yusuf", "Zoë");
    private static final List<String> LAST_NAMES = List.of(
            "Sample",
            "Mustermann",
            "Exemple",
            "Testwood",
            "Ejemplo",
            "Demoe",
            "Esempio",
            "Mockford",
            "Voorbeeld",
            "Példa",
            "Placeholder");
    private static final List<CreateCustomerRequest> OTHER_ALPHABETS = List.of(
            person("Ελένη", "Παραδείγματος", "eleni.paradeigmatos"),
            person("Иван", "Примеров", "ivan.primerov"),
            person("Νίκος", "Δείγματος", "nikos.deigmatos"),
            person("Оксана", "Зразкова", "oksana.zrazkova"),
            person("Łukasz", "Przykładowy", "lukasz.przykladowy"),
            person("Мария", "Образцова", "maria.obraztsova"));
    private static final int OTHER_ALPHABET_EVERY = 23;

    private People() {}

    /** The two lists' lengths share no factor, so names repeat only after every pair has been used. */
    static CreateCustomerRequest number(int number) {
        if (number % OTHER_ALPHABET_EVERY == 3 && number / OTHER_ALPHABET_EVERY < OTHER_ALPHABETS.size()) {
            return OTHER_ALPHABETS.get(number / OTHER_ALPHABET_EVERY);
        }
        String first = FIRST_NAMES.get(number * 7 % FIRST_NAMES.size());
        String last = LAST_NAMES.get(number % LAST_NAMES.size());
        String plain =
                Normalizer.normalize(first + "." + last, Normalizer.Form.NFD).replaceAll("\\p{M}", "");
        return person(first, last, plain.toLowerCase(Locale.ROOT));
    }

    private static CreateCustomerRequest person(String first, String last, String mailbox) {
        return CreateCustomerRequest.newBuilder()
                .setFirstName(first)
                .setLastName(last)
                .setEmail(mailbox + "@example.com")
                .build();
    }
}
