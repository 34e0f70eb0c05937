//! Second factors, single sign-on, links, guessing, tokens, sessions and settings.
