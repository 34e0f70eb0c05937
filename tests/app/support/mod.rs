mod browser;
mod install;
mod page;
mod server;
mod wait;

pub use browser::Browser;
pub use install::{Install, PASSWORD};
pub use page::{Form, Page};
pub use server::Server;
pub use wait::eventually;
