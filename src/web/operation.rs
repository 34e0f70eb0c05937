//! A route as the OpenAPI document describes it.

use schemars::JsonSchema;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};

pub struct Operation {
    summary: String,
    parameters: Vec<Value>,
    request: Option<Value>,
    is_conditional: bool,
    status: u16,
    response: Option<Value>,
}

pub(super) fn schema<T: JsonSchema>(is_response: bool) -> Value {
    let settings = SchemaSettings::draft2020_12()
        .with(|it| (it.inline_subschemas, it.meta_schema) = (true, None));
    let settings = if is_response { settings.for_serialize() } else { settings.for_deserialize() };
    settings.into_generator().into_root_schema_for::<T>().into()
}

pub(super) fn parameter(place: &str, name: &str, required: bool, schema: Value) -> Value {
    json!({ "in": place, "name": name, "required": required, "schema": schema })
}

impl Operation {
    pub fn new(summary: impl Into<String>) -> Self {
        Self {
            summary: summary.into(),
            parameters: Vec::new(),
            request: None,
            is_conditional: false,
            status: 204,
            response: None,
        }
    }

    pub fn taking<T: JsonSchema>(self) -> Self {
        Self { request: Some(schema::<T>(false)), ..self }
    }

    pub fn requiring(mut self, fields: &[&str]) -> Self {
        self.request.iter_mut().for_each(|schema| schema["required"] = fields.into());
        self
    }

    pub fn giving<T: JsonSchema>(self, status: u16) -> Self {
        Self { status, response: Some(schema::<T>(true)), ..self }
    }

    pub fn filtered_by(self, names: &[&str]) -> Self {
        names.iter().fold(self, |it, name| {
            it.with(parameter("query", name, false, json!({ "type": "string" })))
        })
    }

    pub fn conditional(self) -> Self {
        Self { is_conditional: true, ..self }.with(parameter(
            "header",
            "If-Match",
            false,
            json!({ "type": "string" }),
        ))
    }

    pub fn idempotent(self) -> Self {
        self.with(parameter(
            "header",
            "Idempotency-Key",
            true,
            json!({ "type": "string", "minLength": 1, "maxLength": 255 }),
        ))
    }

    pub(super) fn with(mut self, parameter: Value) -> Self {
        self.parameters.push(parameter);
        self
    }

    pub(super) fn describe(&self, path: &str, need: &str) -> Value {
        let in_path =
            path.split('/').filter_map(|segment| segment.strip_prefix('{')?.strip_suffix('}'));
        let in_path = in_path
            .map(|name| parameter("path", name, true, json!({ "type": "string", "minLength": 1 })));
        let content = |schema: &Value| json!({ "application/json": { "schema": schema } });
        let mut responses: Map<String, Value> =
            ["401", "403", "404", "409", "412", "413", "422", "503"]
                .into_iter()
                .map(|status| (status.into(), json!({ "$ref": "#/components/responses/Problem" })))
                .collect();
        let mut success = json!({ "description": "Done." });
        self.response.iter().for_each(|schema| success["content"] = content(schema));
        responses.insert(self.status.to_string(), success);
        if self.is_conditional {
            responses.entry("204").or_insert(
                json!({ "description": "Done, by a token that may not read the result." }),
            );
        }
        let parameters: Vec<Value> = in_path.chain(self.parameters.clone()).collect();
        let mut operation = json!({
            "summary": self.summary,
            "description": format!("Needs: {need}"),
            "parameters": parameters,
            "responses": responses,
        });
        self.request.iter().for_each(|schema| {
            operation["requestBody"] = json!({ "required": true, "content": content(schema) })
        });
        operation
    }
}
