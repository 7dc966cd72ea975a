package dev.rondo;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.base.DescribedPredicate.not;
import static com.tngtech.archunit.core.domain.JavaCall.Predicates.target;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.belongToAnyOf;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.equivalentTo;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.core.domain.properties.HasName.Predicates.nameMatching;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaPackage;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.rondo.app.Main;
import dev.rondo.db.Bulk;
import dev.rondo.db.Columns;
import dev.rondo.db.Prepared;
import dev.rondo.db.Transaction;
import java.net.URI;
import java.nio.file.Path;
import java.sql.Statement;
import java.time.Instant;
import java.time.LocalDate;
import java.util.List;
import java.util.UUID;
import java.util.regex.Pattern;
import org.jooq.JSON;
import org.jspecify.annotations.NullMarked;
import org.junit.jupiter.api.Test;

/** Holds the server's packages to their floors. Maven keeps the modules apart. */
class ArchitectureTest {
    private static final JavaClasses CODE = new ClassFileImporter()
            .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
            .withImportOption(
                    location -> !location.contains("/dev/rondo/v1/") && !location.contains("/dev/rondo/db/schema/"))
            .withImportOption(location -> !location.matches(
                    Pattern.compile(".*(Test|IT|/testing/.*|/bench/.*|Simulation|StripeShop)(\\$.*)?\\.class")))
            .importPackages("dev.rondo");

    /** From the top. A floor may use only those below it. */
    private static final List<String> FLOORS =
            List.of("app", "api", "delivery", "engine", "gateways", "store", "billing", "platform");

    private static final String[] ADAPTERS = {
        "dev.rondo.rest..",
        "dev.rondo.json..",
        "dev.rondo.openapi..",
        "dev.rondo.documents..",
        "dev.rondo.web..",
        "dev.rondo.mail..",
        "dev.rondo.voice..",
        "dev.rondo.cli..",
        "dev.rondo.csv..",
        "dev.rondo.shares..",
        "dev.rondo.demo.."
    };

    /** The classes of the server module, whatever their package. */
    private static final DescribedPredicate<JavaClass> SERVER = describe(
            "are in the server module",
            type -> type.getSource()
                    .filter(source -> source.getUri().getPath() != null
                            && Path.of(source.getUri()).startsWith(serverClasses()))
                    .isPresent());

    @Test
    void everyClassIsOnAFloor() {
        classes().that(SERVER).should().resideInAnyPackage(packagesOf(FLOORS)).check(CODE);
    }

    @Test
    void aFloorUsesOnlyThoseBelowIt() {
        holdFloors(FLOORS);
    }

    private static void holdFloors(List<String> fromTheTop) {
        for (int floor = 1; floor < fromTheTop.size(); floor++) {
            noClasses()
                    .that()
                    .resideInAPackage("dev.rondo." + fromTheTop.get(floor) + "..")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packagesOf(fromTheTop.subList(0, floor)))
                    .check(CODE);
        }
    }

    /** The call pipeline keeps its own table of idempotency records. Generated records may go anywhere. */
    @Test
    void onlyTheStoreHasSql() {
        noClasses()
                .that(SERVER)
                .and()
                .resideOutsideOfPackage("dev.rondo.store..")
                .and()
                .haveNameNotMatching("dev\\.rondo\\.platform\\.rpc\\.(IdempotencyRecords|ExpiredRecords)")
                .should()
                .dependOnClassesThat(resideInAnyPackage(
                                "org.jooq", "org.jooq.impl", "dev.rondo.db.schema", "dev.rondo.db.schema.tables")
                        .and(not(equivalentTo(JSON.class)))
                        .or(belongToAnyOf(Prepared.class, Bulk.class, Columns.class)))
                .orShould()
                .callMethod(Transaction.class, "sql")
                .check(CODE);
    }

    /** LISTEN and the health probe each need a connection outside the pool. */
    @Test
    void onlyTheStoreRunsJdbcStatements() {
        noClasses()
                .that(SERVER)
                .and()
                .resideOutsideOfPackage("dev.rondo.store..")
                .and()
                .haveNameNotMatching("dev\\.rondo\\.(delivery\\.streams\\.Signals|platform\\.monitoring\\.Health)")
                .should()
                .dependOnClassesThat()
                .areAssignableTo(Statement.class)
                .orShould()
                .callMethodWhere(target(nameMatching("createStatement|prepareStatement|prepareCall")))
                .check(CODE);
    }

    @Test
    void onlyTheWiringKnowsAParticularGateway() {
        noClasses()
                .that()
                .resideOutsideOfPackages("dev.rondo.app..", "dev.rondo.gateways.*..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage("dev.rondo.gateways.*..", "com.stripe..")
                .check(CODE);
    }

    @Test
    void everyPackageHasItsNotesAndIsNullMarked() {
        assertThat(CODE.that(SERVER).stream()
                        .map(JavaClass::getPackage)
                        .filter(each -> !each.isAnnotatedWith(NullMarked.class))
                        .map(JavaPackage::getName)
                        .distinct())
                .isEmpty();
    }

    @Test
    void theBillingRulesNeedOnlyTheJdksValues() {
        classes()
                .that()
                .resideInAPackage("dev.rondo.billing..")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage(
                        "dev.rondo.billing..",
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
    void theBillingRulesHaveFloorsOfTheirOwn() {
        List<String> floors = List.of(
                "billing.subscriptions",
                "billing.journal",
                "billing.receivables",
                "billing.invoicing",
                "billing.pricing",
                "billing.tax",
                "billing.money");
        holdFloors(floors);
        noClasses()
                .that()
                .resideInAPackage("dev.rondo.billing.subscriptions")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("dev.rondo.billing.journal")
                .check(CODE);
    }

    @Test
    void theBillingRulesAreToldTheTime() {
        noClasses()
                .that()
                .resideInAPackage("dev.rondo.billing..")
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

        noClasses()
                .that()
                .resideOutsideOfPackages(ADAPTERS)
                .and()
                .resideOutsideOfPackages("dev.rondo.app..", "gg.jte..")
                .should()
                .dependOnClassesThat()
                .resideInAnyPackage(ADAPTERS)
                .check(CODE);
    }

    @Test
    void noPackageIsInACycle() {
        slices().matching("dev.rondo.(**)").should().beFreeOfCycles().check(CODE);
    }

    private static String[] packagesOf(List<String> floors) {
        return floors.stream().map(floor -> "dev.rondo." + floor + "..").toArray(String[]::new);
    }

    private static Path serverClasses() {
        return Path.of(URI.create(
                Main.class.getProtectionDomain().getCodeSource().getLocation().toString()));
    }
}
