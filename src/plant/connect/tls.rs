//! TLS to the server, checked as far as `sslmode` asks.

use std::path::PathBuf;
use std::sync::Arc;

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::client::{verify_server_cert_signed_by_trust_anchor, verify_server_name};
use rustls::crypto::{
    WebPkiSupportedAlgorithms, ring, verify_tls12_signature, verify_tls13_signature,
};
use rustls::pki_types::pem::PemObject;
use rustls::pki_types::{CertificateDer, PrivateKeyDer, ServerName, UnixTime};
use rustls::server::ParsedCertificate;
use rustls::{ClientConfig, DigitallySignedStruct, RootCertStore, SignatureScheme};
use tokio_postgres_rustls::MakeRustlsConnect;

use crate::plant::error::Error;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Check {
    Nothing,
    Issuer,
    IssuerAndName,
}

#[derive(Clone, Debug)]
pub(super) struct Tls {
    pub check: Check,
    /// Without this file, the system's roots count.
    pub roots: Option<PathBuf>,
    /// The station's own certificate and key.
    pub own: Option<[PathBuf; 2]>,
}

fn unusable(what: impl std::fmt::Display, why: impl std::fmt::Display) -> Error {
    Error::lasting(
        format!("cannot use {what} for TLS: {why}"),
        "give sslrootcert, sslcert and sslkey as PEM files",
    )
}

fn certificates(file: &PathBuf) -> Result<Vec<CertificateDer<'static>>, Error> {
    CertificateDer::pem_file_iter(file)
        .and_then(Iterator::collect)
        .map_err(|why| unusable(file.display(), why))
}

impl Tls {
    pub fn connector(&self) -> Result<MakeRustlsConnect, Error> {
        let trusted = match &self.roots {
            _ if self.check == Check::Nothing => Vec::new(),
            Some(file) => certificates(file)?,
            None => rustls_native_certs::load_native_certs().certs,
        };
        #[allow(
            deprecated,
            reason = "the other provider is a large C build, for key exchanges that few servers have"
        )]
        let provider = ring::default_provider();
        let verifier = Verifier {
            check: self.check,
            trusted,
            algorithms: provider.signature_verification_algorithms,
        };
        let builder = ClientConfig::builder_with_provider(Arc::new(provider))
            .with_safe_default_protocol_versions();
        let builder = builder
            .map_err(|why| unusable("this build", why))?
            .dangerous()
            .with_custom_certificate_verifier(Arc::new(verifier));
        let Some([certificate, file]) = &self.own else {
            return Ok(MakeRustlsConnect::new(builder.with_no_client_auth()));
        };
        let key =
            PrivateKeyDer::from_pem_file(file).map_err(|why| unusable(file.display(), why))?;
        let config = builder.with_client_auth_cert(certificates(certificate)?, key);
        config.map(MakeRustlsConnect::new).map_err(|why| unusable(file.display(), why))
    }
}

#[derive(Debug)]
struct Verifier {
    check: Check,
    trusted: Vec<CertificateDer<'static>>,
    algorithms: WebPkiSupportedAlgorithms,
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        chain: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        // A self-signed certificate is trusted by being in the file itself.
        if self.check != Check::Nothing && !self.trusted.contains(own) {
            let mut roots = RootCertStore::empty();
            roots.add_parsable_certificates(self.trusted.iter().cloned());
            verify_server_cert_signed_by_trust_anchor(
                &ParsedCertificate::try_from(own)?,
                &roots,
                chain,
                now,
                self.algorithms.all,
            )?;
        }
        if self.check == Check::IssuerAndName {
            verify_server_name(&ParsedCertificate::try_from(own)?, name)?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls12_signature(message, own, signed, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls13_signature(message, own, signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
