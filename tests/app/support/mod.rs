mod browser;
mod install;
mod page;
mod server;

pub use browser::Browser;
pub use install::{Install, PASSWORD};
pub use page::{Form, Page};
pub use server::Server;
