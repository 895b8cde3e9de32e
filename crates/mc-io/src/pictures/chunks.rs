//! The chunks of a PNG file: each is a length, a name, the data, and a checksum of the name and the data.

/// The bytes of the signature, and those of the `IHDR` chunk, which always follows it.
const SIGNATURE_BYTES: usize = 8;
const HEADER_BYTES: usize = 25;

#[derive(Debug, Clone)]
pub(super) struct Chunk {
    pub(super) name: [u8; 4],
    pub(super) data: Vec<u8>,
}

/// The first sound chunk of this name before the pixels, which is the one that a decoder heeds.
pub(super) fn find(png: &[u8], wanted: [u8; 4]) -> Option<Chunk> {
    let mut rest = png.get(SIGNATURE_BYTES..)?;
    loop {
        let (&length, after_length) = rest.split_first_chunk()?;
        let (&name, after_name) = after_length.split_first_chunk()?;
        let (data, after_data) = after_name.split_at_checked(u32::from_be_bytes(length) as usize)?;
        let (&stated_checksum, after_chunk) = after_data.split_first_chunk()?;
        if &name == b"IDAT" {
            return None;
        }
        if name == wanted && stated_checksum == checksum(name, data) {
            return Some(Chunk { name, data: data.to_vec() });
        }
        rest = after_chunk;
    }
}

/// The number of frames that an animated PNG declares.
pub(super) fn frame_count(png: &[u8]) -> Option<u32> {
    find(png, *b"acTL")?.data.first_chunk().copied().map(u32::from_be_bytes)
}

/// Puts a chunk straight after the header, where any that describes the pixels may stand.
pub(super) fn insert(png: &mut Vec<u8>, Chunk { name, data }: &Chunk) {
    let length = (data.len() as u32).to_be_bytes();
    let place = SIGNATURE_BYTES + HEADER_BYTES;
    png.splice(place..place, [&length[..], name, data, &checksum(*name, data)].concat());
}

fn checksum(name: [u8; 4], data: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&name);
    hasher.update(data);
    hasher.finalize().to_be_bytes()
}
