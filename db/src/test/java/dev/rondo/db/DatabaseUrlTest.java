package dev.rondo.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DatabaseUrlTest {
    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            postgres://ann:pw@db:5433/shop                  | jdbc:postgresql://db:5433/shop           | ann   | pw
            postgresql://ann:p%40+w:@my_db/shop?sslmode=require | jdbc:postgresql://my_db/shop?sslmode=require | ann | p@+w:
            postgres://ann@x:p@w@[::1]:5432/shop            | jdbc:postgresql://[::1]:5432/shop        | ann@x | p@w
            postgres://a:1,b:2/shop?connect_timeout=3       | jdbc:postgresql://a:1,b:2/shop?connectTimeout=3 | |
            postgres://a,b/shop?target_session_attrs=read-write | jdbc:postgresql://a,b/shop?targetServerType=primary | |
            jdbc:postgresql://db/shop?user=ann&password=p%26w | jdbc:postgresql://db/shop              | ann   | p&w
            """)
    void readsBothSpellings(String text, String jdbcUrl, String user, String password) {
        var url = DatabaseUrl.parse(text);
        assertThat(url.jdbcUrl()).isEqualTo(jdbcUrl);
        assertThat(url.user()).isEqualTo(user);
        assertThat(url.password()).isEqualTo(password);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            mysql://ann:hunter2@db/shop          | is not a PostgreSQL URL
            postgres://ann:hunter2/x@db/shop     | is not a PostgreSQL URL
            postgres://ann:hunter2@db            | names no database
            postgres://ann:hunter2@/shop         | bad host or port
            postgres://ann:hunter2/shop          | bad host or port
            postgres://ann:hunter2@db:70000/shop | port outside
            postgres://a/shop?target_session_attrs=hunter2 | unknown target_session_attrs
            postgres://ann:hunter2%@db/shop      | two hex digits
            """)
    void namesTheFaultButNotThePassword(String text, String fault) {
        assertThatThrownBy(() -> DatabaseUrl.parse(text))
                .isInstanceOf(SetupException.class)
                .hasMessageContaining(fault)
                .hasMessageNotContaining("hunter2")
                .hasNoCause();
    }

    @Test
    void printsNoSecret() {
        var url = DatabaseUrl.parse("postgres://ann:hunter2@db/shop?sslpassword=hunter3");
        assertThat(url.withDatabase("other")).hasToString("postgres://ann@db/other");
    }
}
