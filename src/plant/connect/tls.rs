//! TLS to the server: what `sslmode` asks, and the files that go with it.

use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustls::crypto::{CryptoProvider, ring};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer};
use rustls::sign::{CertifiedKey, SingleCertAndKey};
use rustls::version::{TLS12, TLS13};
use rustls::{ClientConfig, SupportedProtocolVersion};
use tokio_postgres::config::SslNegotiation;
use tokio_postgres_rustls::MakeRustlsConnect;

use super::options::{Options, SEE_DOCS, read_text};
use super::system;
use super::verify::{Check, Verifier};
use crate::plant::error::Error;

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(super) enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const MODES: &[(&str, Mode)] = &[
    ("disable", Mode::Disable),
    ("allow", Mode::Allow),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyCa),
    ("verify-full", Mode::VerifyFull),
];

#[derive(Clone, Debug)]
pub(super) struct Tls {
    pub mode: Mode,
    pub negotiation: SslNegotiation,
    check: Check,
    /// Without this file, the system's roots count.
    roots: Option<PathBuf>,
    /// The station's own certificate and key.
    certificate: Option<PathBuf>,
    key: Option<PathBuf>,
    versions: Vec<&'static SupportedProtocolVersion>,
    sends_name: bool,
}

impl Tls {
    /// With `is_local`, every host is a Unix socket, which has no TLS.
    pub fn new(options: &Options, is_local: bool) -> Result<Self, Error> {
        let uses_system = options.bytes("sslrootcert") == Some(b"system");
        let usual = if uses_system { Mode::VerifyFull } else { Mode::Prefer };
        let mode = options.choice("sslmode", MODES)?.unwrap_or(usual);
        let mode = if is_local { Mode::Disable } else { mode };
        let file = |option, usual| options.file(option).or_else(|| system::tls_file(usual));
        let roots = file("sslrootcert", "root.crt").filter(|_| !uses_system);
        let check = match mode {
            Mode::VerifyFull => Check::IssuerAndName,
            Mode::VerifyCa => Check::Issuer,
            Mode::Require if uses_system || roots.is_some() => Check::Issuer,
            Mode::Allow | Mode::Prefer if roots.as_deref().is_some_and(Path::exists) => {
                Check::Issuer
            }
            _ => Check::Nothing,
        };
        if check != Check::Nothing {
            refuse_revocation_lists(options)?;
        }
        let ways = [("postgres", SslNegotiation::Postgres), ("direct", SslNegotiation::Direct)];
        let negotiation = options.choice("sslnegotiation", &ways)?.unwrap_or(ways[0].1);
        if negotiation == SslNegotiation::Direct && matches!(mode, Mode::Allow | Mode::Prefer) {
            return Err(options.wrong("sslnegotiation", "needs sslmode=require or stronger"));
        }
        let offers = options.choice("sslcertmode", &[("allow", true), ("disable", false)])?;
        Ok(Self {
            mode,
            negotiation,
            check,
            roots,
            certificate: file("sslcert", "postgresql.crt").filter(|_| offers != Some(false)),
            key: file("sslkey", "postgresql.key"),
            versions: versions(options)?,
            sends_name: options.text("sslsni").is_none_or(|on| on.starts_with('1')),
        })
    }

    /// The files are read each time, so a running station takes up renewed ones.
    pub fn connector(&self) -> Result<MakeRustlsConnect, Error> {
        let trusted = match &self.roots {
            _ if self.check == Check::Nothing => Vec::new(),
            Some(file) => certificates("sslrootcert", file)?,
            None => rustls_native_certs::load_native_certs().certs,
        };
        #[allow(
            deprecated,
            reason = "the other provider is a large C build, for key exchanges that few servers have"
        )]
        let provider = Arc::new(ring::default_provider());
        let algorithms = provider.signature_verification_algorithms;
        let verifier = Verifier { check: self.check, trusted, algorithms };
        let builder = ClientConfig::builder_with_provider(provider.clone())
            .with_protocol_versions(&self.versions)
            .map_err(|why| Error::lasting(format!("cannot use TLS: {why}"), SEE_DOCS))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let mut config = match self.identity(&provider)? {
            Some(own) => builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(own))),
            None => builder.with_no_client_auth(),
        };
        config.enable_sni = self.sends_name;
        if self.negotiation == SslNegotiation::Direct {
            config.alpn_protocols = vec![b"postgresql".into()];
        }
        Ok(MakeRustlsConnect::new(config))
    }

    /// rustls's own way to load these refuses a certificate of version 1.
    fn identity(&self, provider: &CryptoProvider) -> Result<Option<CertifiedKey>, Error> {
        let Some(certificate) = &self.certificate else { return Ok(None) };
        let chain = certificates("sslcert", certificate)?;
        let file = self.key.as_ref();
        let file = file.ok_or_else(|| unusable("sslcert", certificate, "there is no sslkey"))?;
        let wrong = |why: &dyn Display| unusable("sslkey", file, why);
        let text = read_text(file).map_err(|why| wrong(&why))?;
        if text.contains("ENCRYPTED") {
            return Err(wrong(&"it is encrypted, and sslpassword is not supported"));
        }
        let key = PrivateKeyDer::from_pem_slice(text.as_bytes()).map_err(|why| wrong(&why))?;
        let key = provider.key_provider.load_private_key(key).map_err(|why| wrong(&why))?;
        Ok(Some(CertifiedKey::new(chain, key)))
    }
}

/// To ignore a list would be to trust a certificate that psql refuses.
fn refuse_revocation_lists(options: &Options) -> Result<(), Error> {
    options.refuse("sslcrl")?;
    options.refuse("sslcrldir")?;
    system::tls_file("root.crl").map_or(Ok(()), |file| {
        let message = format!("sslcrl is not supported, and {} is its default", file.display());
        Err(Error::lasting(message, "run edidforge as a user who has no such file"))
    })
}

fn versions(options: &Options) -> Result<Vec<&'static SupportedProtocolVersion>, Error> {
    let minors = [("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];
    let low = options.choice("ssl_min_protocol_version", &minors)?.unwrap_or(2);
    let high = options.choice("ssl_max_protocol_version", &minors)?.unwrap_or(3);
    let allowed = |(minor, version)| (low..=high).contains(&minor).then_some(version);
    let versions: Vec<_> = [(3, &TLS13), (2, &TLS12)].into_iter().filter_map(allowed).collect();
    if versions.is_empty() {
        return Err(options.wrong("ssl_max_protocol_version", "leaves neither TLS 1.2 nor 1.3"));
    }
    Ok(versions)
}

fn unusable(option: &str, file: &Path, why: impl Display) -> Error {
    Error::lasting(
        format!("cannot use {} as {option}: {why}", file.display()),
        "give sslrootcert, sslcert and sslkey as PEM files",
    )
}

fn certificates(option: &str, file: &Path) -> Result<Vec<CertificateDer<'static>>, Error> {
    let text = read_text(file).map_err(|why| unusable(option, file, why))?;
    match CertificateDer::pem_slice_iter(text.as_bytes()).collect::<Result<Vec<_>, _>>() {
        Ok(found) if found.is_empty() => Err(unusable(option, file, "it holds no certificate")),
        found => found.map_err(|why| unusable(option, file, why)),
    }
}
