-- All times here are real time.

-- An endpoint follows the event log by itself, so a transaction that writes events does nothing for webhooks.
create table webhook_endpoint (
    merchant_id                uuid not null references merchant,
    id                         uuid not null,
    url                        text not null,
    description                text,
    enabled_events             text[] not null,
    enabled                    boolean not null,
    style                      text not null,
    secret                     bytea not null, -- encrypted
    previous_secret            bytea,          -- encrypted
    previous_secret_expires_at timestamptz,
    last_sequence              bigint not null, -- the events up to here have become deliveries, or were passed over
    lease                      uuid,            -- names the one turn that may send to the endpoint
    lease_until                timestamptz not null,
    created_at                 timestamptz not null,
    primary key (merchant_id, id)
) with (fillfactor = 50);

-- No foreign key: a deleted endpoint may leave millions of these, which go when they are old, like all others.
create table webhook_delivery (
    merchant_id     uuid not null,
    endpoint_id     uuid not null,
    id              uuid not null,
    event_id        uuid not null,
    event_sequence  bigint not null,
    event_type      text not null,
    status          text not null,
    attempts        json not null,
    next_attempt_at timestamptz check ((next_attempt_at is not null) = (status = 'pending')), -- 1970 is "at once"
    created_at      timestamptz not null,
    primary key (merchant_id, id)
);
create index webhook_delivery_by_status on webhook_delivery (merchant_id, endpoint_id, status, created_at, id)
    where status is not null; -- keeps other queries off it, as V1 explains
create index webhook_delivery_due on webhook_delivery (merchant_id, endpoint_id, next_attempt_at, event_sequence)
    where next_attempt_at is not null;
