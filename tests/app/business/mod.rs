//! Subscribers, money, address lists, branding, banners and impersonation.
