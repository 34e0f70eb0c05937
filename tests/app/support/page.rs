//! A response, read as a person reads it, and the forms on it.

use scraper::{ElementRef, Html, Selector};
use ureq::http::HeaderMap;

use super::Browser;

pub struct Page {
    pub browser: Browser,
    pub path: String,
    pub status: u16,
    pub headers: HeaderMap,
    pub html: String,
    pub bytes: Vec<u8>,
}

/// Filled in as the browser would send it.
#[derive(Clone)]
pub struct Form {
    pub browser: Browser,
    pub action: String,
    pub fields: Vec<(String, String)>,
    controls: Vec<String>,
}

fn selector(css: &str) -> Selector {
    Selector::parse(css).unwrap()
}

fn text_of(element: ElementRef) -> String {
    element.text().flat_map(str::split_whitespace).collect::<Vec<_>>().join(" ")
}

fn is_named(element: ElementRef, label: &str) -> bool {
    text_of(element) == label || element.attr("aria-label") == Some(label)
}

impl Page {
    #[track_caller]
    pub fn expect(self, status: u16) -> Self {
        assert_eq!(
            self.status,
            status,
            "{} {}: {}",
            self.path,
            self.header("location"),
            self.text()
        );
        self
    }

    #[track_caller]
    pub fn shows(self, wanted: &str) -> Self {
        assert!(self.text().contains(wanted), "{} lacks {wanted:?}: {}", self.path, self.text());
        self
    }

    /// Not in the text, nor anywhere in the markup.
    #[track_caller]
    pub fn hides(self, unwanted: &str) -> Self {
        assert!(
            !self.html.contains(unwanted) && !self.text().contains(unwanted),
            "{} has {unwanted:?}: {}",
            self.path,
            self.text()
        );
        self
    }

    /// Where a redirect leads.
    #[track_caller]
    pub fn follow(self) -> Self {
        let page = self.expect(303);
        page.browser.get(page.header("location"))
    }

    /// Confirms a review of who would gain and lose.
    #[track_caller]
    pub fn confirm(self) -> Self {
        self.expect(200).form("Confirm and save").submit()
    }

    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    /// Without the sidebar.
    pub fn text(&self) -> String {
        self.texts("main")
            .pop()
            .unwrap_or_else(|| text_of(Html::parse_document(&self.html).root_element()))
    }

    pub fn texts(&self, css: &str) -> Vec<String> {
        Html::parse_document(&self.html).select(&selector(css)).map(text_of).collect()
    }

    pub fn attributes(&self, css: &str, name: &str) -> Vec<String> {
        Html::parse_document(&self.html)
            .select(&selector(css))
            .filter_map(|it| it.attr(name).map(String::from))
            .collect()
    }

    /// Where the first link with this text or `aria-label` leads.
    #[track_caller]
    pub fn link(&self, label: &str) -> String {
        let document = Html::parse_document(&self.html);
        let found = document.select(&selector("main a[href]")).find(|it| is_named(*it, label));
        let found =
            found.unwrap_or_else(|| panic!("{} has no link {label:?}: {}", self.path, self.text()));
        found.attr("href").unwrap().into()
    }

    #[track_caller]
    pub fn click(&self, label: &str) -> Self {
        self.browser.open(&self.link(label))
    }

    /// The form of the first enabled button with this text or `aria-label`.
    #[track_caller]
    pub fn form(&self, button: &str) -> Form {
        self.form_within("html", button)
    }

    #[track_caller]
    pub fn form_within(&self, css: &str, label: &str) -> Form {
        let (document, buttons) =
            (Html::parse_document(&self.html), selector(&format!("{css} button:not([disabled])")));
        let button = document.select(&buttons).find(|it| is_named(*it, label));
        let button = button
            .unwrap_or_else(|| panic!("{} has no button {label:?}: {}", self.path, self.text()));
        let form = button
            .ancestors()
            .filter_map(ElementRef::wrap)
            .find(|it| it.value().name() == "form")
            .unwrap();
        let controls: Vec<ElementRef> = form
            .select(&selector("input, select, textarea"))
            .filter(|it| it.attr("disabled").is_none())
            .collect();
        let sent = controls
            .iter()
            .chain([&button])
            .filter_map(|it| Some((it.attr("name")?.into(), value_of(*it)?)));
        Form {
            browser: self.browser.clone(),
            action: form.attr("action").unwrap().into(),
            fields: sent.collect(),
            controls: controls.iter().filter_map(|it| it.attr("name").map(String::from)).collect(),
        }
    }
}

fn value_of(control: ElementRef) -> Option<String> {
    match (control.value().name(), control.attr("type")) {
        ("textarea", _) => Some(control.text().collect()),
        ("select", _) => {
            let chosen = control.select(&selector("option[selected]")).next();
            chosen
                .or(control.select(&selector("option:not([disabled])")).next())?
                .attr("value")
                .map(String::from)
        }
        (_, Some("file")) => None,
        (_, Some("checkbox" | "radio")) => {
            control.attr("checked").and(control.attr("value")).map(String::from)
        }
        _ => Some(control.attr("value").unwrap_or_default().into()),
    }
}

impl Form {
    /// Types into a control that the form has.
    #[track_caller]
    pub fn set(self, name: &str, value: &str) -> Self {
        assert!(
            self.controls.iter().any(|it| it == name),
            "no control {name} among {:?}",
            self.controls
        );
        self.forge(name, value)
    }

    /// Sends a field whether or not the form has it.
    pub fn forge(self, name: &str, value: &str) -> Self {
        self.without(name).add(name, value)
    }

    pub fn add(mut self, name: &str, value: &str) -> Self {
        self.fields.push((name.into(), value.into()));
        self
    }

    pub fn without(mut self, name: &str) -> Self {
        self.fields.retain(|(other, _)| other != name);
        self
    }

    pub fn value(&self, name: &str) -> &str {
        self.fields.iter().rfind(|(other, _)| other == name).map_or("", |(_, value)| value)
    }

    pub fn submit(&self) -> Page {
        self.browser.post_raw(&self.action, &self.fields)
    }

    pub fn submit_with_file(&self, field: &str, file_name: &str, content: &[u8]) -> Page {
        let head = |name: &str, rest: &str| {
            format!("--boundary\r\nContent-Disposition: form-data; name=\"{name}\"{rest}\r\n\r\n")
        };
        let texts: String = self
            .fields
            .iter()
            .map(|(name, value)| format!("{}{value}\r\n", head(name, "")))
            .collect();
        let file = head(field, &format!("; filename=\"{file_name}\""));
        let body = [texts.as_bytes(), file.as_bytes(), content, b"\r\n--boundary--\r\n"].concat();
        self.browser.send("POST", &self.action, "multipart/form-data; boundary=boundary", body)
    }
}
