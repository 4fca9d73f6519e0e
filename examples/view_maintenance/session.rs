//! As much of BaseX's server protocol as it takes to log in and send commands.

use std::io::{self, BufReader, Read, Write};
use std::net::{SocketAddr, TcpStream};

use crate::Result;

pub const USER: &str = "admin";

/// What a command gave, or the server's message about why it failed.
pub type Reply = std::result::Result<String, String>;

pub struct Session(BufReader<TcpStream>);

impl Session {
    pub fn open(address: SocketAddr, password: &str) -> Result<Self> {
        let stream = TcpStream::connect(address)?;
        stream.set_nodelay(true)?;
        let mut session = Self(BufReader::new(stream));
        let challenge = session.string()?;
        let (realm, nonce) = challenge.split_once(':').ok_or("this is no BaseX server")?;
        session.send(USER)?;
        session.send(&format!("{:x}", md5::compute(digest(realm, password) + nonce)))?;
        match session.byte()? {
            0 => Ok(session),
            _ => Err("the server refused the password".into()),
        }
    }

    pub fn query(&mut self, text: &str) -> io::Result<Reply> {
        self.reply(&format!("XQUERY {text}"))
    }

    /// A command that must succeed.
    pub fn command(&mut self, command: &str) -> Result<String> {
        Ok(self.reply(command)?.map_err(|message| format!("{command}: {message}"))?)
    }

    fn reply(&mut self, command: &str) -> io::Result<Reply> {
        self.send(command)?;
        let (result, message) = (self.string()?, self.string()?);
        Ok(if self.byte()? == 0 { Ok(result) } else { Err(message) })
    }

    /// A zero ends the text. XQuery has none of its own.
    fn send(&mut self, text: &str) -> io::Result<()> {
        self.0.get_mut().write_all(format!("{text}\0").as_bytes())
    }

    fn string(&mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        loop {
            match self.byte()? {
                0 => return Ok(String::from_utf8_lossy(&bytes).into_owned()),
                0xFF => bytes.push(self.byte()?),
                byte => bytes.push(byte),
            }
        }
    }

    fn byte(&mut self) -> io::Result<u8> {
        let mut byte = [0];
        self.0.read_exact(&mut byte)?;
        Ok(byte[0])
    }
}

/// The password as the server keeps it.
pub fn digest(realm: &str, password: &str) -> String {
    format!("{:x}", md5::compute(format!("{USER}:{realm}:{password}")))
}
