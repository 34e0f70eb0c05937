//! A list's search, order and page, all of which live in the URL.

use askama::Template;
use askama::filters::HtmlSafe;

use super::form::Form;
use crate::actions::{Listing, PAGE_SIZE, Rows};
use crate::web::http::context::RequestContext;

#[derive(Template)]
#[template(path = "components/pager.html")]
pub struct Pager {
    summary: String,
    previous: Option<PageLink>,
    next: Option<PageLink>,
    /// Links would drop what was typed, so in a form buttons send it, with the page number as `turn`.
    is_in_form: bool,
}

struct PageLink {
    page: i64,
    url: String,
}

impl Pager {
    pub fn in_form(self) -> Self {
        Self { is_in_form: true, ..self }
    }
}

#[derive(Template)]
#[template(path = "components/sort.html")]
pub struct SortHeading {
    label: String,
    url: String,
    /// `ascending` or `descending`, if the list is sorted by this column.
    order: Option<&'static str>,
    is_of_amounts: bool,
}

impl SortHeading {
    pub fn of_amounts(self) -> Self {
        Self { is_of_amounts: true, ..self }
    }
}

impl HtmlSafe for Pager {}
impl HtmlSafe for SortHeading {}

impl RequestContext {
    pub fn listing(&self) -> Listing {
        self.listing_of(PAGE_SIZE)
    }

    pub fn listing_of(&self, size: i64) -> Listing {
        let (sort, page) =
            (self.query.get("sort"), self.query.get("page").parse::<u32>().unwrap_or(1));
        Listing {
            search: self.query.get("q").chars().take(200).collect(),
            sort: sort.trim_start_matches('-').into(),
            descending: sort.starts_with('-'),
            after: self.query.filled("after").map(String::from),
            offset: i64::from(page.saturating_sub(1)) * size,
            size,
        }
    }

    /// The controls above a list, holding what the URL says.
    pub fn filters(&self) -> Form<'_> {
        let mut form = self.form([]);
        form.values = self.query.clone();
        form
    }

    pub fn is_filtered(&self) -> bool {
        self.query.iter().any(|(name, value)| name != "sort" && !value.is_empty())
    }

    pub fn pager<T>(&self, rows: &Rows<T>) -> Pager {
        let (page, last) = (rows.offset / rows.size + 1, rows.offset + rows.items.len() as i64);
        let link = |page: i64, after: &str| PageLink {
            page,
            url: self.url_with(&[("page", &page.to_string()), ("after", after)]),
        };
        let total =
            if rows.capped { format!("more than {}", rows.total) } else { rows.total.to_string() };
        Pager {
            summary: if rows.items.is_empty() {
                String::new()
            } else {
                format!("{}–{last} of {total}", rows.offset + 1)
            },
            previous: (page > 1)
                .then(|| link((page - 1).min((rows.total - 1).max(0) / rows.size + 1), "")),
            next: (last < rows.total).then(|| link(page + 1, &rows.cursor)),
            is_in_form: false,
        }
    }

    /// Builds a sortable column heading. The default sort column is `name`.
    pub fn sort(&self, column: &str, label: &str) -> SortHeading {
        let listing = self.listing();
        let is_current = listing.sort == column || (listing.sort.is_empty() && column == "name");
        let next =
            if is_current && !listing.descending { format!("-{column}") } else { column.into() };
        let order =
            is_current.then_some(if listing.descending { "descending" } else { "ascending" });
        SortHeading {
            label: label.into(),
            url: self.url_with(&[("sort", &next)]),
            order,
            is_of_amounts: false,
        }
    }
}
