package dev.rondo.engine;

import dev.rondo.db.Transaction;
import dev.rondo.store.merchants.Merchant;
import java.time.Instant;

/** What a command can reach besides the books. */
public record CommandContext(Transaction transaction, Merchant merchant, Instant now) {}
