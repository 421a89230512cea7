//! Recognises compressed files and archives by their first bytes, and decompresses gzip and xz.

use std::fmt;
use std::io::{self, Read};
use std::path::Path;

use flate2::bufread::GzDecoder;
use lzma_rust2::XzReader;

/// So much is kept before the full size is known. A larger content is measured first and then decompressed again,
/// so a small file that expands past the limit takes little memory.
const MOST_BYTES_UNMEASURED: usize = 8 << 20;

/// How a file that is not plain text is packed.
#[derive(Clone, Copy)]
pub(super) enum Packing {
    Readable(Compression),
    OtherCompression(&'static str),
    Archive(&'static str),
}

#[derive(Clone, Copy)]
pub(super) enum Compression {
    Gzip,
    Xz,
}

/// The bytes that stand at an offset in every file of a kind. None of them could start a text.
const SIGNATURES: [(usize, &[u8], Packing); 25] = [
    (0, b"\x1F\x8B", Packing::Readable(Compression::Gzip)),
    (0, b"\xFD7zXZ\0", Packing::Readable(Compression::Xz)),
    // The first block, or the end of an empty stream. `BZh9` stands before either.
    (4, b"1AY&SY", Packing::OtherCompression("bzip2")),
    (4, b"\x17\x72\x45\x38\x50\x90", Packing::OtherCompression("bzip2")),
    (0, b"\x28\xB5\x2F\xFD", Packing::OtherCompression("zstd")),
    // A skippable frame, with which the parallel compressor starts.
    (1, b"\x2A\x4D\x18", Packing::OtherCompression("zstd")),
    (0, b"\x04\x22\x4D\x18", Packing::OtherCompression("lz4")),
    (0, b"\x02\x21\x4C\x18", Packing::OtherCompression("lz4")),
    (0, b"\x5D\0\0", Packing::OtherCompression("lzma")),
    (0, b"LZIP\x01", Packing::OtherCompression("lzip")),
    (0, b"\x89LZO\0", Packing::OtherCompression("lzop")),
    (0, b"\x1F\x9D", Packing::OtherCompression("compress")),
    (0, b"\xFF\x06\0\0sNaPpY", Packing::OtherCompression("snappy")),
    (0, b"\x78\x01", Packing::OtherCompression("zlib")),
    (0, b"\x78\x9C", Packing::OtherCompression("zlib")),
    (0, b"\x78\xDA", Packing::OtherCompression("zlib")),
    (0, b"PK\x03\x04", Packing::Archive("zip")),
    (0, b"PK\x05\x06", Packing::Archive("zip")),
    (0, b"PK\x07\x08", Packing::Archive("zip")),
    (0, b"7z\xBC\xAF\x27\x1C", Packing::Archive("7z")),
    (0, b"Rar!\x1A\x07", Packing::Archive("rar")),
    (0, b"MSCF\0\0\0\0", Packing::Archive("cab")),
    (0, b"!<arch>\n", Packing::Archive("ar")),
    (257, b"ustar\0", Packing::Archive("tar")),
    (257, b"ustar  \0", Packing::Archive("tar")),
];

/// How the bytes are packed, if they are. Brotli has no signature, so there the name has to tell.
pub(super) fn recognise(bytes: &[u8], path: &Path) -> Option<Packing> {
    for (offset, signature, packing) in SIGNATURES {
        if bytes.get(offset..).is_some_and(|rest| rest.starts_with(signature)) {
            return Some(packing);
        }
    }
    let is_brotli = path.extension().is_some_and(|ending| ending == "br") && std::str::from_utf8(bytes).is_err();
    is_brotli.then_some(Packing::OtherCompression("brotli"))
}

impl Compression {
    /// The content of all the members or streams in `stored`, or nothing if it has more than `most_bytes`.
    pub fn decompress(self, stored: &[u8], most_bytes: usize) -> io::Result<Option<Vec<u8>>> {
        let mut decoder = self.decoder(stored).take(most_bytes as u64 + 1);
        let mut content = Vec::new();
        decoder.by_ref().take(MOST_BYTES_UNMEASURED as u64).read_to_end(&mut content)?;
        let not_kept = io::copy(&mut decoder, &mut io::sink())?;
        drop(decoder);

        let length = usize::try_from(content.len() as u64 + not_kept).unwrap_or(usize::MAX);
        if length > most_bytes {
            return Ok(None);
        }
        if not_kept > 0 {
            content.clear();
            content.try_reserve_exact(length)?;
            self.decoder(stored).read_to_end(&mut content)?;
        }
        Ok(Some(content))
    }

    fn decoder(self, stored: &[u8]) -> Box<dyn Read + '_> {
        match self {
            Self::Gzip => Box::new(GzipMembers(GzDecoder::new(stored))),
            Self::Xz => Box::new(XzReader::new(stored, true)),
        }
    }
}

/// Reads one gzip member after another. Like gzip itself, and unlike flate2's reader, it allows padding with zeros.
struct GzipMembers<'a>(GzDecoder<&'a [u8]>);

impl Read for GzipMembers<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let count = self.0.read(buffer)?;
            let rest = *self.0.get_ref();
            if count > 0 || buffer.is_empty() || rest.iter().all(|&byte| byte == 0) {
                return Ok(count);
            }
            self.0 = GzDecoder::new(rest);
        }
    }
}

impl fmt::Display for Compression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
        })
    }
}

/// Completes "the file is …".
impl fmt::Display for Packing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Readable(compression) => write!(f, "compressed with {compression}"),
            Self::OtherCompression(name) => write!(f, "compressed with {name}"),
            Self::Archive(name) => write!(f, "an archive ({name})"),
        }
    }
}
