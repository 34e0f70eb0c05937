//! The words for yes and no, for an account's status and for a total, in the common languages.

use std::sync::LazyLock;

use foldhash::HashMap;

use crate::domain::Parsed;
use crate::domain::search::plain;
use crate::domain::text::quoted;

/// Pairs of `yes/no`, among them each language's TRUE and FALSE in Excel.
const ANSWERS: &str = "true/false yes/no 1/0 y/n s/n t/f on/off \
    wahr/falsch ja/nein vrai/faux oui/non verdadero/falso sí/no verdadeiro/falso sim/não \
    vero/falso waar/onwaar ja/nee sant/falskt ja/nej sand/falsk sann/usann ja/nei tosi/epätosi \
    kyllä/ei prawda/fałsz tak/nie pravda/nepravda ano/ne igaz/hamis igen/nem adevărat/fals da/nu \
    doğru/yanlış evet/hayır истина/ложь да/нет так/ні ναι/όχι αληθές/ψευδές نعم/لا بله/خیر כן/לא \
    benar/salah ya/tidak có/không हाँ/नहीं হ্যাঁ/না ใช่/ไม่ 是/否 はい/いいえ 예/아니요";

/// The numbers here and below are Active Directory's `userAccountControl`.
const ACTIVE: &str = "512 544 66048 66080 active activated enabled enable normal ok live current valid unlocked \
    aktiv aktiviert actif activé activo activa habilitado ativo ativa ativado attivo abilitato \
    actief aktywny aktivní aktív activ aktif etkin активен активный активний включен \
    ενεργός نشط مفعل فعال 正常 启用 有効";

/// An account that has expired or not yet begun is inactive too, so that no doubt gives access.
const INACTIVE: &str = "514 546 66050 66082 new fraud \
    inactive deactivated disabled disable suspended suspend blocked locked \
    banned barred frozen paused cancelled canceled terminated closed archived deleted expired \
    pending deprovisioned staged hold onhold notactive \
    inaktiv deaktiviert gesperrt gekündigt inactif désactivé suspendu bloqué résilié \
    inactivo inactiva desactivado deshabilitado suspendido bloqueado cancelado cortado retirado \
    inativo inativa desativado desabilitado suspenso inattivo disattivato disabilitato sospeso \
    bloccato inactief geblokkeerd nieaktywny zablokowany neaktivní inaktív inactiv suspendat \
    pasif askıda nonaktif tidakaktif isolir неактивен неактивный неактивний отключен заблокирован \
    приостановлен ανενεργός غيرنشط معطل موقوف محظور غیرفعال 停用 禁用 無効";

const TOTAL: &str = "total totals subtotal grandtotal totalgeneral totalgeral sum summe gesamt \
    totale totaal suma razem celkem toplam jumlah итого всего المجموع الإجمالي 合计 合計";

const VAGUE: [&str; 7] = ["normal", "ok", "live", "current", "valid", "new", "hold"];

static ANSWER_OF: LazyLock<HashMap<String, bool>> = LazyLock::new(|| {
    let pairs = ANSWERS.split_whitespace().filter_map(|pair| pair.split_once('/'));
    pairs.flat_map(|(yes, no)| [(key(yes), true), (key(no), false)]).collect()
});

static STATUS_OF: LazyLock<HashMap<String, bool>> = LazyLock::new(|| {
    let all = |words: &'static str, value| words.split_whitespace().map(move |it| (key(it), value));
    all(ACTIVE, true).chain(all(INACTIVE, false)).collect()
});

fn key(word: &str) -> String {
    let word = plain(word);
    // A leading hyphen stays, so that -1 is not read as 1.
    let sign = if word.starts_with('-') { "-" } else { "" };
    sign.to_owned() + &word.replace([' ', '-', '_'], "")
}

pub fn means_total(cell: &str) -> bool {
    let word = key(cell);
    TOTAL.split_whitespace().any(|it| key(it) == word)
}

/// Whether a status such as "Suspended" means active.
pub fn status(cell: &str) -> Option<bool> {
    STATUS_OF.get(&key(cell)).copied()
}

/// Whether a cell shows by itself that its column is a status. "New" or "512" could be anything.
pub fn is_only_a_status(cell: &str) -> bool {
    let word = key(cell);
    let is_vague = word.parse::<u32>().is_ok() || VAGUE.contains(&word.as_str());
    STATUS_OF.contains_key(&word) && !is_vague
}

/// `yes_means` is true under a heading such as "Enabled", and false under "Disabled".
pub fn is_active(cell: &str, yes_means: bool) -> Parsed<bool> {
    let answer = ANSWER_OF.get(&key(cell)).map(|&answer| answer == yes_means);
    answer.or_else(|| status(cell)).ok_or_else(|| {
        format!("{} is neither yes nor no, nor a status such as Suspended.", quoted(cell))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_word_has_two_meanings() {
        for (yes, no) in ANSWERS.split_whitespace().map(|pair| pair.split_once('/').unwrap()) {
            assert_eq!((is_active(yes, true), is_active(no, true)), (Ok(true), Ok(false)), "{yes}");
        }
        for (words, meant) in [(ACTIVE, true), (INACTIVE, false)] {
            for word in words.split_whitespace() {
                assert_eq!(
                    [true, false].map(|it| is_active(word, it)),
                    [Ok(meant), Ok(meant)],
                    "{word}"
                );
            }
        }
    }

    #[test]
    fn case_accents_and_the_heading_are_taken_into_account() {
        for (cell, meant) in
            [("VERDADEIRO", true), ("Nao", false), ("HAYIR", false), ("On hold", false)]
        {
            assert_eq!(is_active(cell, true), Ok(meant), "{cell}");
        }
        assert_eq!(is_active("yes", false), Ok(false));
        assert!(["-1", "2", "online"].iter().all(|cell| is_active(cell, true).is_err()));
    }
}
