@import dev.rondo.mail.MailHtml
@import dev.rondo.v1.Email
@import dev.rondo.v1.Storefront
@param Email email
@param Storefront merchant
@param String accent
@param java.util.List<MailHtml.Paragraph> paragraphs
<!doctype html>
<html lang="${email.getLanguage()}">
<head>
  <meta charset="utf-8">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <title>${email.getSubject()}</title>
</head>
<body style="margin:0;padding:24px 12px;background:#f7f8fa;color:#3c4257;font:16px/1.5 -apple-system,'Segoe UI',Roboto,Helvetica,Arial,sans-serif">
  <div role="main" style="max-width:520px;margin:0 auto;padding:28px;background:#ffffff;border-radius:10px;border-top:4px solid ${accent};overflow-wrap:anywhere">
    @if(merchant.hasLogoUrl())<img src="${merchant.getLogoUrl()}" alt="" height="40" style="display:block;max-width:200px;object-fit:contain;margin-bottom:8px">@endif
    <p style="margin:0 0 20px;color:#1a1f36;font-weight:600">${merchant.getName()}</p>
    <h1 style="margin:0 0 16px;color:#1a1f36;font-size:21px;line-height:1.3">${email.getSubject()}</h1>
    @for(var paragraph : paragraphs)
      @if(paragraph.style() == MailHtml.Style.BUTTON)
        <p style="margin:24px 0"><a href="${paragraph.url()}" style="display:inline-block;padding:11px 20px;border-radius:6px;background:${accent};color:#ffffff;font-weight:600;text-decoration:none">${paragraph.text()}</a></p>
      @elseif(paragraph.style() == MailHtml.Style.LINK)
        <p style="margin:0 0 8px;font-size:14px"><a href="${paragraph.url()}" style="color:${accent}">${paragraph.text()}</a></p>
      @elseif(paragraph.style() == MailHtml.Style.SMALL_PRINT)
        <p style="margin:20px 0 0;padding-top:16px;border-top:1px solid #e6e9ef;color:#626b80;font-size:13px">${paragraph.text()}</p>
      @else
        <p style="margin:0 0 14px">${paragraph.text()}</p>
      @endif
    @endfor
  </div>
</body>
</html>
