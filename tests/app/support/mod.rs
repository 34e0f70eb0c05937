mod browser;
mod install;
mod page;
mod password;
mod race;
mod server;
mod template;
mod wait;

pub use browser::Browser;
pub use install::{Install, PASSWORD};
pub use page::{Form, Page};
pub use race::race;
pub use server::Server;
pub use wait::eventually;
