SwaggerUIBundle({
  url: "/openapi.json",
  dom_id: "#reference",
  deepLinking: true,
  defaultModelsExpandDepth: 0,
  // Swagger UI would otherwise send the document's address to an outside validator.
  validatorUrl: null,
});
