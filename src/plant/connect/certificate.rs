//! What a certificate says, read as libpq and OpenSSL read it.

use std::net::IpAddr;

use rustls::pki_types::{
    AlgorithmIdentifier, CertificateDer, InvalidSignature, SignatureVerificationAlgorithm, UnixTime,
};
use x509_cert::Version;
use x509_cert::der::asn1::{Ia5String, OctetString};
use x509_cert::der::oid::AssociatedOid;
use x509_cert::der::oid::db::{rfc4519, rfc5280};
use x509_cert::der::{self, AnyRef, Decode, Encode, Reader, SliceReader};
use x509_cert::ext::Extension;
use x509_cert::ext::pkix::name::GeneralName;
use x509_cert::ext::pkix::{BasicConstraints, ExtendedKeyUsage, KeyUsage, SubjectAltName};

pub(super) struct Certificate<'a> {
    pub bytes: &'a CertificateDer<'a>,
    whole: x509_cert::Certificate,
}

impl<'a> Certificate<'a> {
    pub fn parse(bytes: &'a CertificateDer<'a>) -> Option<Self> {
        Some(Self { bytes, whole: x509_cert::Certificate::from_der(bytes).ok()? })
    }

    fn extension<'b, T: Decode<'b> + AssociatedOid>(&'b self) -> Option<T> {
        Some(self.whole.tbs_certificate.get().ok()??.1)
    }

    pub fn subject(&self) -> String {
        self.whole.tbs_certificate.subject.to_string()
    }

    pub fn names_as_issuer(&self, other: &Self) -> bool {
        self.whole.tbs_certificate.issuer == other.whole.tbs_certificate.subject
    }

    /// Why it does not hold at `now`.
    pub fn lapse(&self, now: UnixTime) -> Option<String> {
        let period = &self.whole.tbs_certificate.validity;
        if now.as_secs() < period.not_before.to_unix_duration().as_secs() {
            return Some(format!("is not valid until {}", period.not_before));
        }
        let has_expired = now.as_secs() > period.not_after.to_unix_duration().as_secs();
        has_expired.then(|| format!("expired at {}", period.not_after))
    }

    /// Only a root may do without being marked as an authority.
    pub fn may_sign(&self, is_root: bool) -> bool {
        let usage = self.extension::<KeyUsage>().map(|usage| usage.key_cert_sign());
        let is_authority = self.extension::<BasicConstraints>().map(|limits| limits.ca);
        let is_old = self.whole.tbs_certificate.version == Version::V1;
        usage != Some(false) && is_authority.unwrap_or(is_root && (is_old || usage.is_some()))
    }

    /// How many intermediates may stand below it.
    pub fn depth(&self) -> usize {
        let limit = self.extension::<BasicConstraints>().and_then(|it| it.path_len_constraint);
        limit.map_or(usize::MAX, usize::from)
    }

    pub fn may_serve(&self) -> bool {
        let uses = self.extension::<ExtendedKeyUsage>();
        uses.is_none_or(|uses| uses.0.contains(&rfc5280::ID_KP_SERVER_AUTH))
    }

    fn alternative_names(&self) -> Vec<GeneralName> {
        self.extension::<SubjectAltName>().map_or(Vec::new(), |names| names.0)
    }

    /// The names that count for `host`: the common name only without an alternative of its kind.
    pub fn names(&self, host: &str) -> Vec<String> {
        let (mut names, mut addresses) = (Vec::new(), Vec::new());
        for name in self.alternative_names() {
            match name {
                GeneralName::DnsName(name) => names.push(name.to_string()),
                GeneralName::IpAddress(bytes) => addresses.extend(ip_address(bytes.as_bytes())),
                _ => {}
            }
        }
        if if host.parse::<IpAddr>().is_ok() { &addresses } else { &names }.is_empty() {
            let subject = &self.whole.tbs_certificate.subject;
            let common =
                subject.0.iter().flat_map(|it| it.0.iter()).find(|it| it.oid == rfc4519::CN);
            names.extend(
                common.map(|name| String::from_utf8_lossy(name.value.value()).into_owned()),
            );
        }
        [names, addresses].concat()
    }

    /// webpki takes no server certificate of version 1 or that is marked as an authority, which is
    /// what PostgreSQL's manual makes. This is the same certificate in a form that it takes.
    /// `host` is added to its names, so that an issuer's name constraints bind a common name too.
    pub fn stand_in(&self, host: Option<&str>) -> der::Result<StandIn<'a>> {
        let mut whole = self.whole.clone();
        let mut extensions = whole.tbs_certificate.extensions.take().unwrap_or_default();
        extensions.retain(|extension| extension.extn_id != BasicConstraints::OID);
        if let Some(host) = host {
            let mut names = self.alternative_names();
            names.push(match host.parse::<IpAddr>() {
                Ok(address) => address.into(),
                Err(_) => GeneralName::DnsName(Ia5String::new(host)?),
            });
            let extn_value = OctetString::new(SubjectAltName(names).to_der()?)?;
            extensions.retain(|extension| extension.extn_id != SubjectAltName::OID);
            extensions.push(Extension {
                extn_id: SubjectAltName::OID,
                critical: false,
                extn_value,
            });
        }
        whole.tbs_certificate.version = Version::V3;
        whole.tbs_certificate.extensions = Some(extensions).filter(|all| !all.is_empty());
        Ok(StandIn {
            bytes: whole.to_der()?.into(),
            shown: whole.tbs_certificate.to_der()?,
            signed: SliceReader::new(AnyRef::from_der(self.bytes)?.value())?.tlv_bytes()?,
        })
    }
}

fn ip_address(bytes: &[u8]) -> Option<String> {
    let short = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
    Some(short.or(<[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()?.to_string())
}

/// A `*.` in front stands for one label.
pub(super) fn is_name_of(name: &str, host: &str) -> bool {
    let wildcard = name.strip_prefix("*.").zip(host.split_once('.'));
    name.eq_ignore_ascii_case(host)
        || wildcard.is_some_and(|(domain, (_, rest))| domain.eq_ignore_ascii_case(rest))
}

#[derive(Debug)]
pub(super) struct StandIn<'a> {
    pub bytes: CertificateDer<'static>,
    /// The body of the stand-in, and that of the original, which is what the issuer has signed.
    shown: Vec<u8>,
    signed: &'a [u8],
}

/// An algorithm that checks the stand-in's signature against the original's bytes.
#[derive(Debug)]
pub(super) struct OverOriginal<'a>(pub &'a dyn SignatureVerificationAlgorithm, pub &'a StandIn<'a>);

impl SignatureVerificationAlgorithm for OverOriginal<'_> {
    fn verify_signature(
        &self,
        key: &[u8],
        message: &[u8],
        signature: &[u8],
    ) -> Result<(), InvalidSignature> {
        let Self(algorithm, stand_in) = self;
        let message = if message == stand_in.shown { stand_in.signed } else { message };
        algorithm.verify_signature(key, message, signature)
    }

    fn public_key_alg_id(&self) -> AlgorithmIdentifier {
        self.0.public_key_alg_id()
    }

    fn signature_alg_id(&self) -> AlgorithmIdentifier {
        self.0.signature_alg_id()
    }
}
