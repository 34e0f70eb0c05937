use std::io::Cursor;

use image::{ImageFormat, RgbImage};

use super::company::*;
use crate::support::{Browser, Form, Page, Server};

fn picture(format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    RgbImage::new(8, 8).write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn branding(company: &Company, who: &Browser, reseller: &str) -> Form {
    who.open(&company.reseller(reseller)).click("Branding").form("Save")
}

/// As a browser sends it when no file is chosen.
fn save(form: Form) -> Page {
    form.submit_with_file("logo", "", b"")
}

fn branded() -> Company {
    let company = Company::new();
    save(branding(&company, &company.root, "Acme").set("enabled", "true")).expect(303);
    company
}

fn logo(page: &Page) -> String {
    page.attributes(".brand img", "src").remove(0)
}

#[test]
fn only_an_operator_switches_branding_on_or_off() {
    let company = Company::new();
    let (acme, path) = (company.sign_in("acme"), format!("{}/branding", company.reseller("Acme")));
    acme.post(&path, &[("enabled", "true")]).expect(403);
    acme.get(&path).expect(403);

    save(branding(&company, &company.sign_in("ada"), "Acme").set("enabled", "true")).expect(303);
    save(branding(&company, &acme, "Acme").forge("enabled", "false")).expect(403);
    acme.open(&path);
}

#[test]
fn the_login_page_takes_its_look_from_the_host_name_while_branding_is_on() {
    let company = branded();
    let form = branding(&company, &company.sign_in("acme"), "Acme")
        .set("domain", "Panel.Acme.Example")
        .set("tagline", "Fast <i>fibre</i>")
        .set("features[0].title", "Local help")
        .set("features[0].text", "Day and night");
    save(form).expect(303);
    save(branding(&company, &company.root, "Acme").set("domain_answer", "approve")).expect(303);
    let at = |host: &str| company.visitor().with_header("host", host).open("/login");

    for host in ["panel.acme.example", "PANEL.acme.example:8443"] {
        at(host)
            .shows("Acme")
            .shows("Fast <i>fibre</i>")
            .shows("Local help")
            .shows("Day and night");
    }
    at("other.example").hides("Acme").hides("Local help");
    save(branding(&company, &company.root, "Acme").set("enabled", "false")).expect(303);
    at("panel.acme.example").hides("Acme").hides("Local help");
}

#[test]
fn the_portal_takes_its_logo_from_who_signs_in_and_the_database_keeps_it() {
    let company = branded();
    company.subscriber("sam", "Acme");
    company.subscriber("bea", "Bolt");
    let (acme, sam) = (company.sign_in("acme"), company.sign_in("sam"));
    let plain = logo(&sam.open("/portal"));
    for format in [ImageFormat::Png, ImageFormat::Jpeg, ImageFormat::WebP] {
        let form = branding(&company, &acme, "Acme");
        form.submit_with_file("logo", "misnamed.gif", &picture(format)).expect(303);
        let served = sam.open(&logo(&sam.open("/portal")));
        assert_eq!(served.header("content-type"), format.to_mime_type());
        assert_eq!(served.bytes, picture(format));
    }
    assert_eq!(logo(&company.sign_in("bea").open("/portal")), plain);

    let (url, company) = (logo(&sam.open("/portal")), company.restart());
    assert_eq!(company.visitor().open(&url).bytes, picture(ImageFormat::WebP));
    save(branding(&company, &company.root, "Acme").set("remove_logo", "true")).expect(303);
    company.visitor().get(&url).expect(404);
}

#[test]
fn another_nodes_next_page_has_the_logo_as_it_is_now() {
    let company = branded();
    let (second, mut acme) = (Server::start(company.install.clone(), &[]), company.sign_in("acme"));
    acme.url.clone_from(&second.url);
    let plain = logo(&acme.open("/"));

    let form = branding(&company, &company.root, "Acme");
    form.submit_with_file("logo", "a.png", &picture(ImageFormat::Png)).expect(303);
    assert_eq!(acme.open(&logo(&acme.open("/"))).bytes, picture(ImageFormat::Png));
    save(branding(&company, &company.root, "Acme").set("enabled", "false")).expect(303);
    assert_eq!(logo(&acme.open("/")), plain);
}

#[test]
fn a_logo_is_judged_by_its_content_and_size() {
    let company = branded();
    let (form, png) = (branding(&company, &company.root, "Acme"), picture(ImageFormat::Png));
    let padded = |size: usize| [png.clone(), vec![0; size - png.len()]].concat();
    for (content, message) in [
        (b"<svg xmlns='http://www.w3.org/2000/svg'/>".to_vec(), "no PNG, JPEG or WebP"),
        (png[..40].to_vec(), "damaged"),
        (padded((1 << 20) + 1), "1 MB"),
    ] {
        form.submit_with_file("logo", "logo.png", &content).expect(422).shows(message);
    }
    company.root.open(&form.action).hides("The present logo");
    form.submit_with_file("logo", "logo.png", &padded(1 << 20)).expect(303);
}

#[test]
fn text_on_the_primary_colour_stays_readable() {
    let company = branded();
    let acme = company.sign_in("acme");
    for (colour, ink) in [("#ffee00", "#000"), ("#001a66", "#fff")] {
        save(branding(&company, &acme, "Acme").set("colour", colour)).expect(303);
        let sheet = acme.open("/").attributes("link[href^='/brand/']", "href").remove(0);
        acme.open(&sheet)
            .shows(&format!("--accent: {colour}"))
            .shows(&format!("--on-accent: {ink}"));
    }
    save(branding(&company, &acme, "Acme").set("colour", "red; } body { display: none"))
        .expect(422);
    assert_eq!(branding(&company, &acme, "Acme").value("colour"), "#001a66");
}

#[test]
fn a_domain_has_one_owner_and_is_not_the_panels() {
    let company = Company::serving(&["--public-url", "http://panel.example"]);
    let claim = |reseller, domain| {
        save(
            branding(&company, &company.root, reseller)
                .set("enabled", "true")
                .set("domain", domain),
        )
    };
    claim("Acme", "acme.example").expect(303);
    claim("Bolt", "ACME.example").expect(409);
    claim("Bolt", "panel.example").expect(422);
    claim("Bolt", "not a host").expect(422);
    assert_eq!(branding(&company, &company.root, "Bolt").value("domain"), "");
}
