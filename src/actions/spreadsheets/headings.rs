//! What the headings of other panels' exports and of directories mean.

use std::sync::LazyLock;

use foldhash::HashMap;

use super::columns::{Column, heading_key};
use crate::domain::search::plain;
use crate::domain::spreadsheet::words;

/// Headings that stand for a column just as its own name does, in the form of `heading_key`.
pub fn aliases(column: Column) -> &'static [&'static str] {
    match column {
        Column::Username => &["login"],
        Column::FullName => &["name"],
        Column::Email => &["emailaddress"],
        Column::Phone => &["phonenumber", "telephone", "mobile"],
        Column::Type => &["accounttype"],
        Column::Roles => &["role"],
        Column::Active => &["enabled"],
        _ => &[],
    }
}

/// Finds the heading that is the column's own name, or else an alias of it.
pub fn position_named(keys: &[String], column: Column) -> Option<usize> {
    let own = heading_key(column.name());
    let mut names = [own.as_str()].into_iter().chain(aliases(column).iter().copied());
    names.find_map(|name| keys.iter().position(|key| key == name))
}

/// Headings that are taken as a guess, the likeliest first.
const GUESSES: [(Column, &str); 12] = [
    (
        Column::Username,
        "username login loginname userlogin portallogin pppoeusername pppoeuser pppoelogin \
         pppusername pppuser radiususername userprincipalname upn samaccountname uid user loginid \
         logonname accountname benutzername benutzer identifiant utilisateur nomdutilisateur \
         usuario nombredeusuario nomedeusuario utente nomeutente gebruikersnaam kullaniciadi \
         kullanici логин имяпользователя اسمالمستخدم 用户名",
    ),
    (
        Column::FullName,
        "fullname displayname customername clientname subscribername contactname realname cn \
         commonname nombrecompleto nomecompleto nomcomplet adsoyad adisoyadi namalengkap nama \
         фио الاسم الاسمالكامل 姓名",
    ),
    (
        Column::FirstName,
        "firstname givenname forename fname first vorname prenom nombre nombres nome voornaam ad adi imie имя",
    ),
    (
        Column::LastName,
        "lastname surname familyname lname last sn nachname nom apellido apellidos sobrenome \
         cognome achternaam soyad soyadi nazwisko фамилия",
    ),
    (
        Column::Email,
        "email emailaddress mail primaryemail useremail contactemail email1 emails mailaddress \
         emailadresse courriel correo correoelectronico eposta почта البريدالالكتروني 邮箱",
    ),
    (
        Column::Phone,
        "mobile mobilephone mobilenumber mobileno cell cellphone whatsapp phone phonenumber phoneno \
         phones phone1 telephone telephonenumber tel contactnumber contactphone msisdn celular movil \
         handy portable gsm ceptelefonu telefon telefono telefone nohp homephone workphone телефон \
         الهاتف الجوال 电话",
    ),
    (Column::Reseller, "reseller resellername revendedor revendeur bayi"),
    (
        Column::Service,
        "service servicename srvname serviceplan plan planname internetplan billingplan package \
         packagename profile profilename userprofile tariff tariffname tariffplan tarif tarifa \
         plano paket paquete pacote forfait servicio servico тариф الباقه 套餐",
    ),
    (
        Column::PaidUntil,
        "paiduntil paidto paidthrough expiration expirationdate expiry expirydate expires expireson \
         expiresat expire expiredate expdate validuntil validto validtill activeuntil ablaufdatum \
         gultigbis vencimiento fechadevencimiento vencimento datadevencimento validade scadenza \
         dateexpiration datedexpiration bitistarihi تاريخالانتهاء 到期时间",
    ),
    (
        Column::Active,
        "active enabled accountenabled isactive isenabled enable enableuser status accountstatus \
         userstatus customerstatus clientstatus servicestatus aktiv actif statut activo estado ativo \
         situacao attivo stato durum aktif useraccountcontrol статус الحاله 状态",
    ),
    (
        Column::Inactive,
        "inactive disabled isdisabled accountdisabled suspended issuspended blocked isblocked \
         locked islocked blockcredential blocksignin gesperrt bloqueado",
    ),
    (Column::PasswordHash, "passwordhash"),
];

/// Parts of a heading that make its column too important to drop without asking.
const SIGNS: [(Column, &str); 3] = [
    (Column::Active, "status enabl disabl suspend blocked inactiv deactiv isactive"),
    (
        Column::PaidUntil,
        "expir validuntil validto validtill validthru paidto enddate endtime tilltime duedate nextdue \
         renewal vencim ablauf echeance fechadecorte waznosc срок",
    ),
    (
        Column::Service,
        "plan package profile tarif service srv product subscription abonnement groupname",
    ),
];

/// Parts of a heading under which a yes means that the account is switched off.
const SIGNS_OF_INACTIVE: &str = "disabl suspend block banned inactiv deactiv";

const SIGNS_OF_A_SECRET: &str = "pass pwd secret hash token senha contrase clave kennwort sifre \
    parola haslo heslo geslo lozinka jelszo losenord salasana adgangskode wachtwoord sandi \
    katalaluan matkhau пароль المرور السر رمز 密码";

/// Each heading's column, and its place among the guesses.
static GUESS_OF: LazyLock<HashMap<&str, (Column, usize)>> = LazyLock::new(|| {
    let all = GUESSES
        .iter()
        .flat_map(|&(column, words)| words.split_whitespace().map(move |it| (it, column)));
    all.enumerate().map(|(place, (word, column))| (word, (column, place))).collect()
});

/// Like `heading_key`, without accents or a remark such as "[Required]".
pub fn bare_key(heading: &str) -> String {
    let start: String = heading.chars().take_while(|it| !"[(".contains(*it)).take(80).collect();
    heading_key(&plain(&start))
}

pub fn guess(bare_key: &str) -> Option<(Column, usize)> {
    GUESS_OF.get(bare_key).copied()
}

/// The status, expiry or plan that a heading may hold.
pub fn resembles(bare_key: &str) -> Option<Column> {
    let has_sign = |signs: &str| signs.split(' ').any(|sign| bare_key.contains(sign));
    let is_expiry = ["end", "ends", "due", "until"].contains(&bare_key);
    let guessed = guess(bare_key).map(|it| it.0.field()).or(is_expiry.then_some(Column::PaidUntil));
    SIGNS.iter().find(|it| guessed.map_or(has_sign(it.1), |field| field == it.0)).map(|it| it.0)
}

/// What a yes under this heading would mean, if the heading names a state of the account.
pub fn yes_means_active(bare_key: &str) -> Option<bool> {
    if SIGNS_OF_INACTIVE.split(' ').any(|sign| bare_key.contains(sign)) {
        return Some(false);
    }
    words::status(bare_key).or(bare_key.contains("active").then_some(true))
}

pub fn looks_secret(heading: &str) -> bool {
    let key = heading_key(&plain(&heading.chars().take(80).collect::<String>()));
    // FreeRADIUS's radcheck table keeps the password under "value".
    ["value", "pin", "pw", "psk", "key"].contains(&key.as_str())
        || SIGNS_OF_A_SECRET.split(' ').any(|sign| key.contains(sign))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_heading_can_match() {
        for (column, words) in GUESSES {
            for word in words.split_whitespace() {
                assert_eq!(guess(&bare_key(word)).map(|it| it.0), Some(column), "{word}");
            }
        }
    }
}
