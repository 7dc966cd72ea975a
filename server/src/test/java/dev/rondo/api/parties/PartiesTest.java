package dev.rondo.api.parties;

import static dev.rondo.testing.Shop.merchantAt;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import dev.rondo.testing.Images;
import dev.rondo.testing.Shop;
import dev.rondo.testing.TestDatabase;
import dev.rondo.testing.TestServer;
import dev.rondo.v1.Branding;
import dev.rondo.v1.CreditNoteServiceGrpc;
import dev.rondo.v1.GetCreditNoteDocumentRequest;
import dev.rondo.v1.GetInvoiceDocumentRequest;
import dev.rondo.v1.InvoiceServiceGrpc;
import io.grpc.Channel;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import org.junit.jupiter.api.Test;

class PartiesTest {
    private final Shop shop = merchantAt("2027-01-01");

    @Test
    void anInvoiceKeepsBothPartiesAsTheyWere() {
        shop.patch("/v1/settings", """
            {'address':'Old text','business':{'legal_name':'Shop GmbH','tax_id':'136 695 976','iban':'de89 3704 0044 0532 0130 00','bic':'cobadeff',
            'address':{'line1':'Weg 1','postal_code':'10115','city':'Berlin','country':'de'}},'documents':{'invoice_prefix':'R-','footer':'Thanks'}}""").ok();
        String customer = shop.post("/v1/customers", """
            {'email':'a@example.com','first_name':'Ada','company':'Acme & Co','address':{'city':'Lyon','country':'fr'},'tax_id':'fr 23 334175221',
            'locale':'FR_ca','buyer_reference':'PO-1','peppol_id':'9957:FR23334175221'}""")
                .has("{'tax_id_confirmed':true,'tax_id_check':null,'tax_exempt':'none'}")
                .id();
        String invoice = shop.invoice(customer, 1000, "'collection_method':'send_invoice'")
                .id();

        shop.patch("/v1/settings", "{'business':{'address':{'line1':null,'city':null},'bic':null},'documents':null}")
                .has(
                        "{'business':{'legal_name':'Shop GmbH','bic':null,'address':{'city':null,'country':'DE'}},'documents':{'invoice_prefix':'','footer':null}}");
        shop.patch("/v1/customers/" + customer, "{'company':null,'address':null,'tax_id':null,'tax_exempt':'exempt'}")
                .has("{'address':null,'tax_id_confirmed':false,'locale':'fr-CA','tax_exempt':'exempt'}");

        shop.get("/v1/invoices/" + invoice).has("""
            {'document_number':'R-1','footer':'Thanks',
            'seller':{'name':'Shop GmbH','address_lines':['Weg 1','10115 Berlin','Germany'],'tax_id':'DE136695976','iban':'DE89370400440532013000','bic':'COBADEFF'},
            'buyer':{'name':'Acme & Co','contact_name':'Ada','address':{'country':'FR'},'tax_id':'FR23334175221','locale':'fr-CA','buyer_reference':'PO-1','peppol_id':'9957:FR23334175221'}}""");
        shop.invoice(customer, 1000, "'collection_method':'send_invoice'")
                .has(
                        "{'document_number':'2','seller':{'address_lines':['Old text']},'buyer':{'name':'Ada','contact_name':null,'address_lines':[]}}");
        shop.patch("/v1/settings", "{'business':null}")
                .has("{'business':{'legal_name':null,'address':null,'iban':null}}");
    }

    @Test
    void everyMalformedDetailIsNamedAndNothingIsKept() {
        shop.patch("/v1/settings", """
            {'name':'Other','business':{'legal_name':'Two\\nlines','address':{'country':'UK'},'tax_id':'DE136695977','iban':'DE89370400440532013001','bic':'X','peppol_id':'1234:5'},
            'documents':{'invoice_prefix':'2027','color':'red'},'tax':{'currency':'eur','exchange_rates':{'usd':0,'eur':1,'gbp':-1}}}""")
                .invalid(
                        "business.legal_name",
                        "business.address.country",
                        "business.tax_id",
                        "business.iban",
                        "business.bic",
                        "business.peppol_id",
                        "documents.invoice_prefix",
                        "documents.color",
                        "tax.exchange_rates.usd",
                        "tax.exchange_rates.eur",
                        "tax.exchange_rates.gbp");
        assertThat(shop.get("/v1/settings").text("/name")).isNotEqualTo("Other");
        shop.post("/v1/customers", "{'email':'a@example.com','locale':'german','address':{'country':'Germany'}}")
                .invalid("locale", "address.country");

        String american = "/v1/customers/"
                + shop.post(
                                "/v1/customers",
                                "{'email':'a@example.com','tax_id':'12-3456789','address':{'country':'US'}}")
                        .id();
        shop.patch(american, "{'address':{'country':'AT'}}").invalid("tax_id");
    }

    @Test
    void exchangeRatesMergeAndGoWithTheirCurrency() {
        shop.patch("/v1/settings", "{'tax':{'exchange_rates':{'usd':0.9}}}").invalid("tax.currency");
        shop.patch("/v1/settings", "{'tax':{'currency':'EUR','exchange_rates':{'USD':0.9,'gbp':'1.15'}}}")
                .ok();
        assertThat(shop.patch("/v1/settings", "{'tax':{'exchange_rates':{'gbp':null,'chf':1.05}}}")
                        .json()
                        .get("tax"))
                .hasToString("{\"currency\":\"eur\",\"exchange_rates\":{\"chf\":1.05,\"usd\":0.9}}");
        shop.post("/v1/catalog/tax_rates", "{'name':'VAT','percentage':20}").ok();
        shop.invoice(shop.customer("card_visa"), 1000)
                .has("{'tax':200,'converted_tax':{'currency':'eur','amount':180}}");
        assertThat(shop.patch("/v1/settings", "{'tax':{'currency':'pln'}}")
                        .json()
                        .at("/tax/exchange_rates"))
                .isEmpty();
    }

    @Test
    void onlyAConfirmedVatIdIsReverseCharged() {
        shop.patch("/v1/settings", "{'business':{'tax_id':'DE136695976','address':{'country':'DE'}}}")
                .ok();
        shop.post("/v1/catalog/tax_rates/eu", "{'scheme':'home'}").ok();
        String customer = shop.customer("card_visa");
        String path = "/v1/customers/" + customer;
        shop.patch(path, "{'address':{'country':'FR'},'tax_id':'FR23334175221','tax_id_confirmed':false}")
                .ok();
        shop.patch(path, "{'company':'Acme'}").has("{'tax_id_confirmed':false}");
        shop.invoice(customer, 1000).has("{'total':1190}");
        shop.post(path + "/check-tax-id", "{}").refused(400, "vies_off");
        shop.patch(path, "{'tax_id_confirmed':true}").ok();
        shop.invoice(customer, 1000).has("{'total':1000,'taxes':[{'category':'AE'}]}");
    }

    @Test
    void aDocumentKeepsItsLogo() {
        shop.get("/v1/settings/logo").is(404);
        byte[] first = Images.of("png", 30, 10);
        String id = shop.patch("/v1/settings", Images.asLogo(first)).text("/logo_id");
        shop.patch("/v1/settings", "{'documents':{'color':'#0F766E'}}").ok();
        String invoice = shop.invoice(shop.customer("card_visa"), 1000).id();
        byte[] second = Images.of("jpeg", 30, 10);
        shop.patch("/v1/settings", Images.asLogo(second)).ok();
        shop.get("/v1/settings/logo")
                .has("{'content_type':'image/jpeg','content':'"
                        + Base64.getEncoder().encodeToString(second) + "'}");
        String note = shop.creditNote(invoice).id();
        shop.patch("/v1/settings", "{'logo':null}").has("{'logo_id':null}");

        Channel channel = TestServer.shared().channel();
        assertThat(shop.signed(InvoiceServiceGrpc.newBlockingStub(channel))
                        .getInvoiceDocument(GetInvoiceDocumentRequest.newBuilder()
                                .setId(invoice)
                                .build())
                        .getBranding())
                .isEqualTo(Branding.newBuilder()
                        .setLogo(ByteString.copyFrom(first))
                        .setColor("#0f766e")
                        .build());
        assertThat(shop.signed(CreditNoteServiceGrpc.newBlockingStub(channel))
                        .getCreditNoteDocument(GetCreditNoteDocumentRequest.newBuilder()
                                .setId(note)
                                .build())
                        .getBranding()
                        .getLogo())
                .isEqualTo(ByteString.copyFrom(second));
        assertThat(shop.patch("/v1/settings", Images.asLogo(first)).text("/logo_id"))
                .isEqualTo(id);
    }

    @Test
    void aLogoMustDecodeAndStayWithinItsBounds() {
        byte[] png = Images.of("png", 300, 300);
        byte[] jpeg = Images.of("jpeg", 300, 300);
        Map.of(
                        Arrays.copyOf(png, png.length / 2),
                        "damaged",
                        Arrays.copyOf(jpeg, jpeg.length - 200),
                        "damaged",
                        Arrays.copyOf(png, 257 * 1024),
                        "257 KB",
                        Images.of("png", 2001, 1),
                        "2001 by 1",
                        Images.of("gif", 1, 1),
                        "a PNG or a JPEG")
                .forEach((image, message) -> assertThat(shop.patch("/v1/settings", Images.asLogo(image))
                                .invalid("logo")
                                .body())
                        .contains(message));
        shop.patch("/v1/settings", "{'logo':'not base64!'}").invalid("logo");

        shop.patch("/v1/settings", Images.asLogo(png)).ok();
        TestDatabase.execute(
                TestServer.shared().config().database(),
                "insert into logo select ?::uuid, gen_random_uuid(), 'image/png', '' from generate_series(2, 100)",
                shop.id());
        shop.patch("/v1/settings", Images.asLogo(jpeg)).invalid("logo");
        shop.patch("/v1/settings", Images.asLogo(png)).ok();
    }
}
