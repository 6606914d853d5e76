//! Checking the server's certificate as far as `sslmode` asks. webpki builds and checks the chain.

use rustls::client::danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier};
use rustls::crypto::{WebPkiSupportedAlgorithms, verify_tls12_signature, verify_tls13_signature};
use rustls::pki_types::{CertificateDer, ServerName, SignatureVerificationAlgorithm, UnixTime};
use rustls::{DigitallySignedStruct, SignatureScheme};
use webpki::{EndEntityCert, KeyUsage, anchor_from_trusted_cert};

use super::certificate::{Certificate, OverOriginal, is_name_of};

const UNREADABLE: &str = "cannot be read";
const UNTRUSTED: &str = "is not from a root in sslrootcert";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Check {
    Nothing,
    Issuer,
    IssuerAndName,
}

#[derive(Debug)]
pub(super) struct Verifier {
    pub check: Check,
    pub trusted: Vec<CertificateDer<'static>>,
    pub algorithms: WebPkiSupportedAlgorithms,
}

impl Verifier {
    /// An error says what is wrong with the certificate.
    fn examine(
        &self,
        own: &CertificateDer<'_>,
        sent: &[CertificateDer<'_>],
        host: &str,
        now: UnixTime,
    ) -> Result<(), String> {
        let own = Certificate::parse(own).ok_or(UNREADABLE)?;
        own.lapse(now).map_or(Ok(()), Err)?;
        if !own.may_serve() {
            return Err("is not meant for a server".into());
        }
        let host = Some(host).filter(|_| self.check == Check::IssuerAndName);
        self.trace(&own, sent, host, now)?;
        let Some(host) = host else { return Ok(()) };
        let names = own.names(host);
        if names.iter().any(|name| is_name_of(name, host)) {
            return Ok(());
        }
        Err(format!("is for [{}], and not for {host}", names.join(", ")))
    }

    /// Follows `own` to a root. A trusted certificate whose issuer is trusted too is only a link.
    fn trace(
        &self,
        own: &Certificate<'_>,
        sent: &[CertificateDer<'_>],
        host: Option<&str>,
        now: UnixTime,
    ) -> Result<(), String> {
        let trusted: Vec<_> = self.trusted.iter().filter_map(Certificate::parse).collect();
        let (roots, links): (Vec<_>, Vec<_>) = trusted.iter().partition(|it| {
            it.names_as_issuer(it) || !trusted.iter().any(|other| it.names_as_issuer(other))
        });
        if roots.iter().any(|root| root.bytes == own.bytes) {
            return Ok(());
        }
        let sent: Vec<_> = sent.iter().filter_map(Certificate::parse).collect();
        let links: Vec<_> =
            links.into_iter().chain(&sent).filter(|it| it.may_sign(false)).collect();
        let link_bytes: Vec<_> = links.iter().map(|link| link.bytes.clone()).collect();

        let stand_in = own.stand_in(host).map_err(|_| UNREADABLE)?;
        let end = EndEntityCert::try_from(&stand_in.bytes).map_err(explain)?;
        let algorithms: Vec<_> =
            self.algorithms.all.iter().map(|plain| OverOriginal(*plain, &stand_in)).collect();
        let algorithms: Vec<_> =
            algorithms.iter().map(|it| it as &dyn SignatureVerificationAlgorithm).collect();

        // webpki looks at neither the dates nor the limits of a root, so each is tried by itself.
        let mut why = UNTRUSTED.to_owned();
        for root in roots.iter().filter(|root| root.may_sign(true)) {
            let Ok(anchor) = anchor_from_trusted_cert(root.bytes) else { continue };
            let (anchors, usage) = ([anchor], KeyUsage::server_auth());
            let path =
                end.verify_for_usage(&algorithms, &anchors, &link_bytes, now, usage, None, None);
            match (path.map(|path| path.intermediate_certificates().count()), root.lapse(now)) {
                (Ok(_), Some(lapse)) => why = format!("is from {}, which {lapse}", root.subject()),
                (Ok(depth), None) if depth <= root.depth() => return Ok(()),
                (Ok(_), None) => {
                    why = format!("is further from {} than that allows", root.subject())
                }
                (Err(webpki::Error::UnknownIssuer), _) => {}
                (Err(error), _) => why = explain(error),
            }
        }
        Err(why)
    }
}

fn explain(error: webpki::Error) -> String {
    use webpki::Error::*;
    match error {
        InvalidSignatureForPublicKey => UNTRUSTED.into(),
        CertExpired { .. } | InvalidCertValidity => {
            "is from an intermediate that has expired".into()
        }
        CertNotValidYet { .. } => "is from an intermediate that is not valid yet".into(),
        NameConstraintViolation => "has a name that its issuer may not certify".into(),
        UnsupportedSignatureAlgorithmContext(_)
        | UnsupportedSignatureAlgorithmForPublicKeyContext(_) => {
            "is signed with an algorithm that is not supported".into()
        }
        other => format!("is not accepted: {other}"),
    }
}

/// The same key, in a certificate that rustls can read.
fn for_its_key<'a>(own: &'a CertificateDer<'a>) -> CertificateDer<'a> {
    let stand_in = Certificate::parse(own).and_then(|own| own.stand_in(None).ok());
    stand_in.map_or(own.clone(), |stand_in| stand_in.bytes)
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        own: &CertificateDer<'_>,
        sent: &[CertificateDer<'_>],
        name: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        if self.check != Check::Nothing {
            self.examine(own, sent, name.to_str().trim_end_matches('.'), now)
                .map_err(|why| rustls::Error::General(format!("the server's certificate {why}")))?;
        }
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls12_signature(message, &for_its_key(own), signed, &self.algorithms)
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        own: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        verify_tls13_signature(message, &for_its_key(own), signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
