package dev.rondo.platform.encryption;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.security.GeneralSecurityException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import javax.crypto.AEADBadTagException;
import javax.crypto.Cipher;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * AES-256-GCM under the server's encryption key. A sealed value is its nonce followed by the ciphertext.
 *
 * <p>A database's <em>key ring</em> is one such value: sealed with the current key, it holds all earlier keys. So the
 * current key opens whatever was ever sealed for that database, however far a rotation got, and one write changes keys.
 */
public final class Encryption {
    public static final int KEY_BYTES = 32;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BITS = 128;
    private static final SecureRandom RANDOM = new SecureRandom();

    /** What a key ring begins with. The earlier keys follow it. */
    private static final byte[] RING_PREFIX = "rondo".getBytes(StandardCharsets.UTF_8);

    /**
     * @param earlier the keys in the ring
     * @param others given keys that are neither current nor earlier. Another node may have begun to seal with one.
     */
    private record Keys(SecretKeySpec current, List<SecretKeySpec> earlier, List<SecretKeySpec> others) {
        List<SecretKeySpec> all() {
            return Stream.of(List.of(current), earlier, others)
                    .flatMap(List::stream)
                    .toList();
        }
    }

    private final Supplier<List<byte[]>> laterKeys;
    private volatile Keys keys;

    public Encryption(byte[] key) {
        this(key, List::of);
    }

    /** @param laterKeys the keys to which the database may be rotated; asked anew by each {@link #unlock} */
    public Encryption(byte[] key, Supplier<List<byte[]>> laterKeys) {
        this.keys = new Keys(key(key), List.of(), List.of());
        this.laterKeys = laterKeys;
    }

    /** From now on seals with the key that opens this ring. Returns false, and changes nothing, if it has no such key. */
    public synchronized boolean unlock(byte[] ring) {
        List<SecretKeySpec> known = Stream.concat(
                        keys.all().stream(), laterKeys.get().stream().map(Encryption::key))
                .distinct()
                .toList();
        for (SecretKeySpec key : known) {
            Optional<byte[]> plain = open(key, ring);
            if (plain.isPresent()) {
                List<SecretKeySpec> earlier = new ArrayList<>();
                for (int at = RING_PREFIX.length; at < plain.get().length; at += KEY_BYTES) {
                    earlier.add(key(Arrays.copyOfRange(plain.get(), at, at + KEY_BYTES)));
                }
                keys = new Keys(
                        key,
                        earlier,
                        known.stream()
                                .filter(it -> !it.equals(key) && !earlier.contains(it))
                                .toList());
                return true;
            }
        }
        return false;
    }

    /** The key ring that makes {@code key} the current one, and keeps all that this one has. */
    public byte[] ringFor(byte[] key) {
        Keys now = keys;
        SecretKeySpec next = key(key);
        var plain = new ByteArrayOutputStream();
        plain.writeBytes(RING_PREFIX);
        Stream.concat(Stream.of(now.current()), now.earlier().stream())
                .filter(it -> !it.equals(next))
                .forEach(it -> plain.writeBytes(it.getEncoded()));
        return seal(next, plain.toByteArray());
    }

    public byte[] currentKey() {
        return keys.current().getEncoded();
    }

    public boolean isEarlierKey(byte[] key) {
        return keys.earlier().contains(key(key));
    }

    /** The fingerprints of the current key, and then of those that could become it, the last given first. */
    public List<String> fingerprints() {
        Keys now = keys;
        List<String> fingerprints = new ArrayList<>();
        now.others().forEach(key -> fingerprints.add(0, fingerprint(key.getEncoded())));
        fingerprints.add(0, fingerprint(now.current().getEncoded()));
        return fingerprints;
    }

    /** Tells keys apart without giving them away. */
    public static String fingerprint(byte[] key) {
        return HexFormat.of().formatHex(sha256(key), 0, 4);
    }

    public byte[] seal(byte[] plain) {
        return seal(keys.current(), plain);
    }

    /** Throws {@link IllegalArgumentException} if the value was altered, or sealed under an unknown key. */
    public byte[] open(byte[] sealed) {
        for (SecretKeySpec key : keys.all()) {
            Optional<byte[]> plain = open(key, sealed);
            if (plain.isPresent()) {
                return plain.get();
            }
        }
        throw new IllegalArgumentException("The value was not encrypted with this encryption key");
    }

    public boolean isUnderCurrentKey(byte[] sealed) {
        return open(keys.current(), sealed).isPresent();
    }

    public byte[] sealText(String plain) {
        return seal(plain.getBytes(StandardCharsets.UTF_8));
    }

    public String openText(byte[] sealed) {
        return new String(open(sealed), StandardCharsets.UTF_8);
    }

    public static byte[] randomBytes(int count) {
        byte[] bytes = new byte[count];
        RANDOM.nextBytes(bytes);
        return bytes;
    }

    public static byte[] sha256(String text) {
        return sha256(text.getBytes(StandardCharsets.UTF_8));
    }

    public static byte[] sha256(byte[] bytes) {
        try {
            return MessageDigest.getInstance("SHA-256").digest(bytes);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException(e);
        }
    }

    private static SecretKeySpec key(byte[] key) {
        if (key.length != KEY_BYTES) {
            throw new IllegalArgumentException("An encryption key has " + KEY_BYTES + " bytes, not " + key.length);
        }
        return new SecretKeySpec(key, "AES");
    }

    private static byte[] seal(SecretKeySpec key, byte[] plain) {
        byte[] nonce = randomBytes(NONCE_BYTES);
        try {
            byte[] cipher = cipher(Cipher.ENCRYPT_MODE, key, nonce).doFinal(plain);
            return ByteBuffer.allocate(NONCE_BYTES + cipher.length)
                    .put(nonce)
                    .put(cipher)
                    .array();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Optional<byte[]> open(SecretKeySpec key, byte[] sealed) {
        if (sealed.length < NONCE_BYTES + TAG_BITS / Byte.SIZE) {
            return Optional.empty();
        }
        try {
            return Optional.of(cipher(Cipher.DECRYPT_MODE, key, Arrays.copyOf(sealed, NONCE_BYTES))
                    .doFinal(sealed, NONCE_BYTES, sealed.length - NONCE_BYTES));
        } catch (AEADBadTagException anotherKeyOrAltered) {
            return Optional.empty();
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException(e);
        }
    }

    private static Cipher cipher(int mode, SecretKeySpec key, byte[] nonce) throws GeneralSecurityException {
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, key, new GCMParameterSpec(TAG_BITS, nonce));
        return cipher;
    }
}
