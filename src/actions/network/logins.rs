//! Answers FreeRADIUS about a login. These functions only read, because they run again after a
//! cache miss. What must be recorded comes back as a `Report`.

use std::net::IpAddr;
use std::sync::Arc;

use super::grant::{Grant, Refusal};
use super::queues::{Event, Report, StaffLogin, StaffOutcome};
use super::{nas, router_passwords};
use crate::access::{Account, Evaluator, Nas, Rules, dangerously_unscoped};
use crate::actions::accounts::line::open_password;
use crate::actions::auth::throttle::Throttle;
use crate::actions::error::{Error, Result};
use crate::actions::policy::decisions::{Bearer, Snapshot};
use crate::domain::network::Level;
use crate::domain::secret::SecretKey;
use crate::domain::{AccountId, AccountType, NasId, Timestamp, secret};
use crate::store;
use crate::store::Line;
use crate::store::network::refusals::RefusedLogin;

/// One call by FreeRADIUS on behalf of a NAS.
pub struct Call<'a, 'b, 'c> {
    snapshot: &'a mut Snapshot<'b, 'c>,
    key: &'a SecretKey,
    caller: &'a Bearer,
    pub nas: &'c Nas,
    pub now: Timestamp,
}

pub struct Login {
    pub name: String,
    /// The subscriber's MAC address, or where a technician logs in from. It may be empty.
    pub station: String,
    /// What the request says that it is for, if it says.
    pub purpose: Option<Purpose>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Line,
    Console,
}

pub enum Verdict {
    /// Accept, if the password is right.
    Line {
        account: AccountId,
        password: String,
        grant: Grant,
        binds_mac: bool,
    },
    /// Accept, if the password has this hash.
    Staff {
        nt_hash: Vec<u8>,
        level: Level,
    },
    Refuse(Option<Report>),
}

/// Counts guesses for each router and place, so that a stranger cannot lock a technician out.
pub(super) fn throttle(account: AccountId, nas: NasId, station: &str) -> Throttle {
    Throttle::of_account(&format!("logins to {nas} from {}", secret::digest(station)), account)
}

impl<'a, 'b, 'c> Call<'a, 'b, 'c> {
    /// A NAS is known by the address that its packet came from, and never by what it claims.
    pub fn from(
        snapshot: &'a mut Snapshot<'b, 'c>,
        key: &'a SecretKey,
        caller: &'a Bearer,
        address: IpAddr,
        now: Timestamp,
    ) -> Result<Self> {
        let rules = snapshot.rules();
        let nas = rules.network.nas_at(address);
        let nas = nas.filter(|it| caller.owner.position().oversees_tenant(rules, it.tenant));
        Ok(Self { nas: nas.ok_or(Error::NotFound)?, snapshot, key, caller, now })
    }

    fn rules(&self) -> &'c Rules {
        self.snapshot.rules()
    }

    pub fn secret(&self) -> Result<String> {
        nas::secret_of(self.key, self.nas).ok_or(Error::NotFound)
    }

    fn account(
        &mut self,
        login: &Login,
        is_wanted: fn(AccountType) -> bool,
    ) -> Result<Option<Arc<Line>>> {
        // No name has a control character, and PostgreSQL cannot even be asked about NUL.
        if login.name.contains(char::is_control) {
            return Ok(None);
        }
        Ok(self.snapshot.line(self.caller, &login.name)?.filter(|it| is_wanted(it.account.kind)))
    }

    fn subscriber(&mut self, login: &Login) -> Result<Option<Arc<Line>>> {
        self.account(login, |kind| kind == AccountType::Subscriber)
    }

    fn refusal(&self, line: &Line, login: &Login, refusal: Refusal) -> Report {
        Report::Refused(RefusedLogin {
            account_id: line.account.id,
            reason: refusal.sentence().into(),
            nas_id: self.nas.id,
            // Another tenant's router must not write on this subscriber's page.
            mac: if refusal == Refusal::NotServed { String::new() } else { login.station.clone() },
            times: 1,
            last_at: self.now,
        })
    }

    pub fn authorize_line(&mut self, login: &Login) -> Result<Verdict> {
        let Some(line) = self.subscriber(login)? else { return Ok(Verdict::Refuse(None)) };
        let refusal = match Grant::of(self.rules(), self.nas, &line, self.now) {
            Err(refusal) => refusal,
            Ok(_) if login.purpose == Some(Purpose::Console) => Refusal::NotALine,
            Ok(_) if line.bind_mac && login.station.is_empty() => Refusal::NoMac,
            Ok(_) if !line.mac.is_empty() && line.mac != login.station => Refusal::OtherMac,
            Ok(grant) if self.is_at_limit(&line, &grant, login)? => Refusal::TooManyConnections,
            Ok(grant) => match open_password(self.key, &line.sealed_password) {
                Some(password) => {
                    let (account, binds_mac) =
                        (line.account.id, line.bind_mac && line.mac.is_empty());
                    return Ok(Verdict::Line { account, password, grant, binds_mac });
                }
                None => Refusal::NoPassword,
            },
        };
        Ok(Verdict::Refuse(Some(self.refusal(&line, login, refusal))))
    }

    /// The same device's old connection does not count, or a power cut would lock it out.
    fn is_at_limit(&mut self, line: &Line, grant: &Grant, login: &Login) -> Result<bool> {
        let Some(most) = grant.limits.max_connections else { return Ok(false) };
        let Some(db) = self.snapshot.database() else { return Ok(true) };
        let open =
            store::network::connections::open_of(db, dangerously_unscoped(), &[line.account.id])?;
        let online = open.iter().filter(|it| it.is_online(self.now));
        Ok(online.filter(|it| it.mac.is_empty() || it.mac != login.station).count() as i64 >= most)
    }

    /// Takes the result of FreeRADIUS's check of a subscriber's password.
    pub fn line_checked(&mut self, login: &Login, was_right: bool) -> Result<Option<Report>> {
        let line = self.subscriber(login)?;
        let line = line.filter(|it| super::grant::is_served(self.rules(), self.nas, it));
        Ok(line.map(|line| match was_right {
            true => Report::Audited(Event::FirstMac(line.account.id, login.station.clone())),
            false => self.refusal(&line, login, Refusal::WrongPassword),
        }))
    }

    /// The highest level that the account holds on this NAS, or why it has none.
    fn level(&self, account: &Account, login: &Login) -> std::result::Result<Level, String> {
        let (rules, nas) = (self.rules(), self.nas);
        if !account.position().may_open(rules, nas) {
            return Err("The router belongs to another tenant.".into());
        }
        if login.purpose == Some(Purpose::Line) {
            return Err("A router password does not open a subscriber's line.".into());
        }
        if nas.source.is_none() || !nas.kind.has_staff_logins() {
            return Err(
                "The router has no source, or is of a kind that takes no staff logins.".into()
            );
        }
        let (evaluator, mut why) = (Evaluator::new(rules, account, self.now), String::new());
        for level in Level::ALL {
            let Some(permission) = rules.catalog.of_panel(level.code()) else { continue };
            match evaluator.decide(permission, nas.source, None) {
                rule if rule.allows() => return Ok(level),
                rule => why = evaluator.verdict(permission, rule).text,
            }
        }
        Err(format!(
            "This needs at least {}{}. {why}",
            Level::Read.code(),
            rules.on_source(nas.source)
        ))
    }

    fn staff_report(&self, account: &Account, login: &Login, outcome: StaffOutcome) -> Report {
        let is_seen = account.position().sees(self.rules(), self.nas.tenant);
        Report::Audited(Event::Staff(Box::new(StaffLogin {
            account: account.clone(),
            nas: self.nas.id,
            router: if is_seen { &self.nas.name } else { crate::domain::reserved::HIDDEN }.into(),
            station: if is_seen { login.station.clone() } else { String::new() },
            outcome,
        })))
    }

    pub fn authorize_staff(&mut self, login: &Login) -> Result<Verdict> {
        let Some(line) = self.account(login, AccountType::is_staff)? else {
            return Ok(Verdict::Refuse(None));
        };
        let (id, level) = (line.account.id, self.level(&line.account, login));
        let Some(db) = self.snapshot.database() else { return Ok(Verdict::Refuse(None)) };
        let stored = store::network::router_passwords::of(db, dangerously_unscoped(), id)?;
        let nt_hash = stored.and_then(|it| router_passwords::nt_hash(self.key, &it));
        let why = match (level, nt_hash, throttle(id, self.nas.id, &login.station).check(db)) {
            (Err(why), ..) => why,
            (_, None, _) => "The account has no router password.".into(),
            (.., Err(Error::Throttled { .. })) => "There were too many wrong passwords.".into(),
            (Ok(level), Some(nt_hash), checked) => {
                return checked.map(|()| Verdict::Staff { nt_hash, level });
            }
        };
        Ok(Verdict::Refuse(Some(self.staff_report(
            &line.account,
            login,
            StaffOutcome::Refused(why),
        ))))
    }

    /// Takes the result of FreeRADIUS's check of a router password. It fails, and so stops the
    /// login, if the account has lost its level meanwhile.
    pub fn staff_checked(&mut self, login: &Login, was_right: bool) -> Result<Option<Report>> {
        let line = self.account(login, AccountType::is_staff)?.ok_or(Error::NotFound)?;
        let level = self.level(&line.account, login).map_err(|_| Error::NotFound)?;
        let outcome =
            if was_right { StaffOutcome::Accepted(level) } else { StaffOutcome::WrongPassword };
        Ok(Some(self.staff_report(&line.account, login, outcome)))
    }
}
