package dev.rondo;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.time.LocalDate;
import java.util.UUID;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The walls between the packages. Those between the modules are Maven's. */
class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(
                    location -> !location.contains("/dev/rondo/v1/") && !location.contains("/dev/rondo/db/schema/"))
            .withImportOption(location -> !location.matches(
                    Pattern.compile(".*(Test|IT|/testing/.*|/bench/.*|Simulation|StripeShop)(\\$.*)?\\.class")))
            .importPackages("dev.rondo");

    @Test
    void theBillingRulesNeedOnlyTheJdksValues() {
        classes()
                .that()
                .resideInAPackage("dev.rondo.billing")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.rondo.billing",
                        "java.lang..",
                        "java.util",
                        "java.util.function",
                        "java.util.stream",
                        "java.math",
                        "java.time..",
                        "org.jspecify..",
                        "io.soabase.recordbuilder..")
                .check(CODE);
    }

    @Test
    void theBillingRulesAreToldTheTime() {
        noClasses()
                .that()
                .resideInAPackage("dev.rondo.billing")
                .should()
                .callMethod(Instant.class, "now")
                .orShould()
                .callMethod(LocalDate.class, "now")
                .orShould()
                .callMethod(System.class, "currentTimeMillis")
                .orShould()
                .callMethod(UUID.class, "randomUUID")
                .check(CODE);
    }

    @Test
    void onlyTheWiringKnowsTheAdapters() {
        String[] adapters = {
            "dev.rondo.rest..",
            "dev.rondo.json..",
            "dev.rondo.openapi..",
            "dev.rondo.documents..",
            "dev.rondo.web..",
            "dev.rondo.cli..",
            "dev.rondo.csv..",
            "dev.rondo.demo.."
        };
        noClasses()
                .that()
                .resideOutsideOfPackages(adapters)
                .and()
                .resideOutsideOfPackages("dev.rondo.app..", "gg.jte..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(adapters)
                .check(CODE);
    }

    @Test
    void noPackageIsInACycle() {
        slices().matching("dev.rondo.(**)").should().beFreeOfCycles().check(CODE);
    }
}
