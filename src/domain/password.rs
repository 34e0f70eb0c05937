//! The password policy.

use zxcvbn::{Score, zxcvbn};

use super::Parsed;

/// Checks only the length and that the password is not easy to guess, not its mix of characters.
pub fn check(password: &str) -> Parsed<()> {
    let length = password.chars().count();
    if !(12..=1024).contains(&length) {
        return Err(format!("Use 12 to 1,024 characters; this has {length}."));
    }
    // zxcvbn reads only the first 100 characters, so its score is ignored for longer passwords.
    if length <= 100 && zxcvbn(password, &["portreeve"]).score() <= Score::One {
        return Err("This password is too common. A few unrelated words make a good one.".into());
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn length_and_commonness_are_the_only_rules() {
        for good in
            ["violet kettle harbour", "804716293055", "ночной паром уходит", &"x".repeat(1024)]
        {
            assert_eq!(check(good), Ok(()), "{good}");
        }
        for bad in [
            "k3#pQ9!vx2L",
            "password1234",
            "qwertyuiop12",
            "123456789012",
            "aaaaaaaaaaaa",
            &"x".repeat(1025),
        ] {
            assert!(check(bad).is_err(), "{bad}");
        }
    }
}
