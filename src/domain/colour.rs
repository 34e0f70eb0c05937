//! Brand colours, and the text and link colours that stay readable with them.

use std::fmt;

use super::Parsed;
use super::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour([u8; 3]);

impl Colour {
    const BLACK: Self = Self([0, 0, 0]);
    const WHITE: Self = Self([255, 255, 255]);
    /// The worst cases for contrast: the lightest dark-theme and darkest light-theme backgrounds.
    const DARK_PAGE: Self = Self([0x24, 0x29, 0x33]);
    const LIGHT_PAGE: Self = Self([0xe9, 0xec, 0xf1]);
    /// WCAG's minimum contrast for text.
    const READABLE: f64 = 4.5;

    pub fn parse(typed: &str) -> Parsed<Self> {
        let digits: Option<Vec<u32>> =
            typed.trim().trim_start_matches('#').chars().map(|c| c.to_digit(16)).collect();
        let channels = match digits.as_deref() {
            Some(&[r, g, b]) => [r * 17, g * 17, b * 17],
            Some(&[r, rr, g, gg, b, bb]) => [r * 16 + rr, g * 16 + gg, b * 16 + bb],
            _ => return Err(format!("{} is not a colour, such as #0b6e4f.", quoted(typed))),
        };
        Ok(Self(channels.map(|channel| channel as u8)))
    }

    /// A readable text colour, black or white, for this background.
    pub fn ink(self) -> Self {
        if self.contrast(Self::WHITE) >= Self::READABLE { Self::WHITE } else { Self::BLACK }
    }

    pub fn link_on_light(self) -> Self {
        self.moved_until_readable(Self::BLACK, Self::LIGHT_PAGE)
    }

    pub fn link_on_dark(self) -> Self {
        self.moved_until_readable(Self::WHITE, Self::DARK_PAGE)
    }

    fn moved_until_readable(self, towards: Self, page: Self) -> Self {
        let mix = |step: u32| {
            Self(std::array::from_fn(|index| {
                let (from, to) = (u32::from(self.0[index]), u32::from(towards.0[index]));
                ((from * (20 - step) + to * step) / 20) as u8
            }))
        };
        (0..20).map(mix).find(|mixed| mixed.contrast(page) >= Self::READABLE).unwrap_or(towards)
    }

    fn contrast(self, other: Self) -> f64 {
        let (one, two) = (self.luminance() + 0.05, other.luminance() + 0.05);
        one.max(two) / one.min(two)
    }

    fn luminance(self) -> f64 {
        let [red, green, blue] = self.0.map(|channel| match f64::from(channel) / 255.0 {
            low if low <= 0.04045 => low / 12.92,
            high => ((high + 0.055) / 1.055).powf(2.4),
        });
        0.2126 * red + 0.7152 * green + 0.0722 * blue
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "#{:02x}{:02x}{:02x}", self.0[0], self.0[1], self.0[2])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn only_hex_colours_are_read() {
        assert_eq!(Colour::parse("#FA0").unwrap().to_string(), "#ffaa00");
        assert!(Colour::parse("red;}body{display:none").is_err());
        assert!((Colour::BLACK.contrast(Colour::WHITE) - 21.0).abs() < 1e-9);
    }

    proptest! {
        #[test]
        fn text_is_readable_with_any_brand_colour(channels: [u8; 3]) {
            let colour = Colour(channels);
            prop_assert!(colour.ink().contrast(colour) >= 4.5);
            prop_assert!(colour.link_on_light().contrast(Colour::LIGHT_PAGE) >= 4.5);
            prop_assert!(colour.link_on_dark().contrast(Colour::DARK_PAGE) >= 4.5);
        }
    }
}
