//! The calls into Windows that neither the standard library nor a crate of ours makes safe.

#![allow(unsafe_code)]

use std::fs::TryLockError;
use std::io;
use std::os::windows::io::{AsRawHandle, FromRawHandle, OwnedHandle};
use std::process::Child;
use std::ptr::null;
use std::time::Duration;

use windows_sys::Win32::Foundation::{ERROR_ACCESS_DENIED, ERROR_ALREADY_EXISTS, HANDLE};
use windows_sys::Win32::Globalization::{CP_OEMCP, MultiByteToWideChar};
use windows_sys::Win32::System::Console::{
    CHAR_INFO, CHAR_INFO_0, COORD, GetConsoleProcessList, SMALL_RECT, SetConsoleCtrlHandler,
    WriteConsoleOutputW,
};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject, TerminateJobObject,
};
use windows_sys::Win32::System::SystemInformation::GetTickCount64;
use windows_sys::Win32::System::Threading::{
    CreateMutexW, OpenMutexW, SYNCHRONIZATION_SYNCHRONIZE,
};

fn done(result: i32) -> io::Result<()> {
    if result == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// Takes over the handle that a call has just returned. Null is that call's failure.
fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    done((!handle.is_null()).into())?;
    // SAFETY: each caller passes a new handle to a kernel object, which nothing else will close.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

fn is(error: &io::Error, code: u32) -> bool {
    error.raw_os_error() == Some(code as i32)
}

/// A name that one holder on this computer has, whoever the user, until it is dropped or its
/// process ends in any way.
pub(crate) struct Claim(#[expect(dead_code, reason = "closing it frees the name")] OwnedHandle);

impl Claim {
    fn object(name: &str) -> Vec<u16> {
        format!("Global\\edidforge {}\0", name.replace('\\', "/")).encode_utf16().collect()
    }

    pub fn take(name: &str) -> Result<Self, TryLockError> {
        let name = Self::object(name);
        // SAFETY: the name ends in a zero and outlives the call, and the attributes may be null.
        let handle = unsafe { CreateMutexW(null(), 0, name.as_ptr()) };
        let error = io::Error::last_os_error();
        let claim = owned(handle).map(Self);
        // Another user's object cannot even be opened.
        if is(&error, ERROR_ALREADY_EXISTS) || claim.is_err() && is(&error, ERROR_ACCESS_DENIED) {
            return Err(TryLockError::WouldBlock);
        }
        claim.map_err(TryLockError::Error)
    }

    pub(super) fn is_held(name: &str) -> bool {
        let name = Self::object(name);
        // SAFETY: the name ends in a zero and outlives the call.
        let opened = owned(unsafe { OpenMutexW(SYNCHRONIZATION_SYNCHRONIZE, 0, name.as_ptr()) });
        opened.err().is_none_or(|error| is(&error, ERROR_ACCESS_DENIED))
    }
}

/// A process, with all that it starts from now on.
pub(super) struct Job(OwnedHandle);

impl Job {
    pub fn of(child: &Child) -> io::Result<Self> {
        // SAFETY: the attributes and the name may both be null.
        let job = owned(unsafe { CreateJobObjectW(null(), null()) })?;
        // SAFETY: both handles are open for as long as they are borrowed.
        done(unsafe { AssignProcessToJobObject(job.as_raw_handle(), child.as_raw_handle()) })?;
        Ok(Self(job))
    }

    pub fn limit_memory(&self, bytes: usize) -> io::Result<()> {
        let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION {
            ProcessMemoryLimit: bytes,
            ..Default::default()
        };
        limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_PROCESS_MEMORY;
        let (class, size) = (JobObjectExtendedLimitInformation, size_of_val(&limits) as u32);
        // SAFETY: the handle is open, and the pointer and size are those of this class's structure.
        done(unsafe {
            SetInformationJobObject(self.0.as_raw_handle(), class, (&raw const limits).cast(), size)
        })
    }

    pub fn kill(&self) -> io::Result<()> {
        // SAFETY: the handle is open.
        done(unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) })
    }
}

/// Has `handler` called, on a new thread, for Ctrl-C, Ctrl-Break and the closing of the console.
pub(super) fn on_console_event(handler: extern "system" fn(u32) -> i32) -> io::Result<()> {
    // SAFETY: a safe function lives as long as the process, and may be called from any thread.
    done(unsafe { SetConsoleCtrlHandler(Some(handler), 1) })
}

/// How many processes share this one's console; 0 if it has none.
pub(super) fn console_processes() -> u32 {
    let mut ids = [0; 2];
    // SAFETY: the list has room for as many as the count says, and no more are written.
    unsafe { GetConsoleProcessList(ids.as_mut_ptr(), ids.len() as u32) }
}

/// Puts rows of characters, each with its attributes, into the console from its cell `[x, y]` on.
pub(super) fn put_cells(
    [x, y]: [i16; 2],
    width: i16,
    cells: impl Iterator<Item = (u16, u16)>,
) -> io::Result<()> {
    let cell = |(sign, attributes)| CHAR_INFO {
        Char: CHAR_INFO_0 { UnicodeChar: sign },
        Attributes: attributes,
    };
    let (cells, width) = (cells.map(cell).collect::<Vec<_>>(), width.max(1));
    let size = COORD { X: width, Y: i16::try_from(cells.len() / width as usize).unwrap_or(0) };
    let mut place = SMALL_RECT { Left: x, Top: y, Right: x + size.X - 1, Bottom: y + size.Y - 1 };
    let (output, start) = (io::stdout().as_raw_handle(), COORD { X: 0, Y: 0 });
    // SAFETY: `cells` has as many items as `size` says, and it and `place` outlive the call.
    done(unsafe { WriteConsoleOutputW(output, cells.as_ptr(), size, start, &mut place) })
}

/// It counts sleep and hibernation.
pub(super) fn time_since_start() -> Duration {
    // SAFETY: it takes nothing, and cannot fail.
    Duration::from_millis(unsafe { GetTickCount64() })
}

/// Text in the code page that console programs write.
pub(super) fn from_oem(bytes: &[u8]) -> String {
    let len = i32::try_from(bytes.len()).unwrap_or(0);
    let mut wide = vec![0; len as usize];
    // SAFETY: `bytes` and `wide` each have at least `len` items, and no more are read or written.
    let made =
        unsafe { MultiByteToWideChar(CP_OEMCP, 0, bytes.as_ptr(), len, wide.as_mut_ptr(), len) };
    wide.truncate(made as usize);
    String::from_utf16_lossy(&wide)
}
