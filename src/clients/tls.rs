//! The certificate authorities that the clients trust, beside the public ones that are compiled in.

use std::sync::LazyLock;

use rustls::RootCertStore;
use rustls_native_certs::{load_certs_from_paths, load_native_certs};

/// The system's store, and `SSL_CERT_FILE` and `SSL_CERT_DIR`, in DER. They are read once.
pub static LOCAL_ROOTS: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let named = load_native_certs();
    for error in &named.errors {
        tracing::warn!("a certificate authority could not be read: {error}");
    }
    let mut all = named.certs;
    // Either variable makes that function skip the system's store.
    if ["SSL_CERT_FILE", "SSL_CERT_DIR"].iter().any(|name| std::env::var_os(name).is_some()) {
        let folders = openssl_probe::candidate_cert_dirs();
        all.extend(folders.flat_map(|folder| load_certs_from_paths(None, Some(folder)).certs));
    }
    // The clients fail outright on one unusable certificate, and old stores have some.
    all.retain(|it| RootCertStore::empty().add(it.clone()).is_ok());
    let mut all: Vec<Vec<u8>> = all.iter().map(|it| it.to_vec()).collect();
    all.sort_unstable();
    all.dedup();
    all
});
