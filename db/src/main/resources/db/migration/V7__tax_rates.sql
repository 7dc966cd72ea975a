create table tax_rate (
    merchant_id      uuid not null references merchant,
    id               uuid not null,
    name             text not null,
    percentage       numeric not null check (percentage between 0 and 100),
    category         text not null,
    exemption_reason text,
    country          text, -- null for everyone
    state            text,
    tax_code         text not null,
    starts_at        timestamptz,
    ends_at          timestamptz,
    created_at       timestamptz not null,
    primary key (merchant_id, id)
);

-- New after each change to the merchant's rates, so that a node knows when to read them again. Null until it has had one.
alter table merchant add column tax_rates_version uuid;
