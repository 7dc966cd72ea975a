-- Every key of a merchant-owned table begins with merchant_id, so that the tables can be sharded on it.
-- Amounts are integers of the currency's minor unit. Times are the merchant's, unless a comment says "real time".
-- A json column holds one value of the billing rules that is read and written whole.
--
-- Until a new table has statistics, the planner may find a row by id through any index that begins with merchant_id,
-- and so read all of a merchant's rows for each one. Such indexes therefore have a condition that every row meets and
-- only the queries they are meant for imply: `isfinite(created_at)`, or that their second column is not null.

create table merchant (
    id             uuid primary key,
    name           text not null,
    address        text,
    live           boolean not null,
    timezone       text not null,
    api_version    text not null,
    clock          timestamptz check (clock is null or not live), -- null follows real time
    gateway        text not null check (gateway <> 'test' or not live),
    gateway_secret bytea, -- encrypted
    dunning_policy json,  -- null is the default
    processing_fee json,  -- null is the default
    created_at     timestamptz not null -- real time
);

-- Gapless numbers. A transaction takes these rows last, and holds them until it commits.
create table counter (
    merchant_id uuid not null references merchant,
    name        text not null,
    value       bigint not null,
    primary key (merchant_id, name)
) with (fillfactor = 10);

create table api_key (
    merchant_id uuid not null references merchant,
    id          uuid not null,
    name        text,
    hash        bytea not null,
    last_four   text not null,
    style       text not null,
    scopes      text[] not null,
    rate_limit  int,
    created_at  timestamptz not null, -- real time
    revoked_at  timestamptz,          -- real time
    primary key (merchant_id, id)
);
create index api_key_by_hash on api_key (hash);

create table idempotency_record (
    merchant_id uuid not null, -- all zeros for the operator's calls
    key         text not null,
    fingerprint bytea not null,
    subject_id  uuid,  -- what a two-step request has begun work on
    reply       bytea, -- encrypted; null until the request is finished
    created_at  timestamptz not null, -- real time
    primary key (merchant_id, key)
);
create index idempotency_record_by_age on idempotency_record (created_at);

create table plan (
    merchant_id uuid not null references merchant,
    id          uuid not null,
    code        text not null,
    name        text not null,
    description text,
    amount      bigint not null,
    active      boolean not null,
    search_text text not null, -- name, code and description, in lower case
    terms       json not null,
    created_at  timestamptz not null,
    updated_at  timestamptz not null,
    primary key (merchant_id, id)
);
create unique index plan_by_code on plan (merchant_id, lower(code));

create table coupon (
    merchant_id         uuid not null references merchant,
    id                  uuid not null,
    code                text not null,
    name                text not null,
    single_use_codes    boolean not null,
    percentage          numeric,
    amount              bigint,
    max_discount_amount bigint,
    currency            text,
    duration            text not null,
    duration_in_cycles  int,
    starts_at           timestamptz,
    expires_at          timestamptz,
    max_redemptions     int,
    times_redeemed      int not null,
    plan_ids            uuid[] not null,
    active              boolean not null,
    created_at          timestamptz not null,
    updated_at          timestamptz not null,
    primary key (merchant_id, id),
    check ((percentage is null) <> (amount is null))
);

-- Every code that names a coupon: its own, and the single-use ones minted for it.
create table coupon_code (
    merchant_id uuid not null,
    code        text not null, -- in capitals
    coupon_id   uuid not null,
    minted      boolean not null,
    redeemed    boolean not null,
    primary key (merchant_id, code),
    foreign key (merchant_id, coupon_id) references coupon
);

create table shipping_option (
    merchant_id uuid not null references merchant,
    id          uuid not null,
    name        text not null,
    amount      bigint not null,
    currency    text not null,
    created_at  timestamptz not null,
    primary key (merchant_id, id)
);

create table customer (
    merchant_id               uuid not null references merchant,
    id                        uuid not null,
    email                     text not null,
    first_name                text,
    last_name                 text,
    phone                     text,
    default_payment_method_id uuid,
    metadata                  json not null,
    created_at                timestamptz not null,
    updated_at                timestamptz not null,
    primary key (merchant_id, id)
);
create index customer_by_age on customer (merchant_id, created_at, id) where isfinite(created_at);
create index customer_by_email on customer (merchant_id, lower(email) text_pattern_ops) where email is not null;
create index customer_by_first_name on customer (merchant_id, lower(first_name) text_pattern_ops)
    where first_name is not null;
create index customer_by_last_name on customer (merchant_id, lower(last_name) text_pattern_ops)
    where last_name is not null;

create table credit_balance (
    merchant_id uuid not null,
    customer_id uuid not null,
    currency    text not null,
    amount      bigint not null check (amount >= 0),
    primary key (merchant_id, customer_id, currency),
    foreign key (merchant_id, customer_id) references customer
);

create table payment_method (
    merchant_id         uuid not null,
    id                  uuid not null,
    customer_id         uuid not null,
    token               text not null, -- the gateway's; never a card number
    gateway_customer_id text,
    brand               text,
    last_four           text,
    created_at          timestamptz not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, customer_id) references customer
);
create index payment_method_by_customer on payment_method (customer_id);

create table shipping_address (
    merchant_id uuid not null,
    id          uuid not null,
    customer_id uuid not null,
    address     json not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, customer_id) references customer
);

-- `state` is the whole subscription. The columns before it repeat what queries need.
create table subscription (
    merchant_id       uuid not null,
    id                uuid not null,
    customer_id       uuid not null,
    plan_id           uuid not null,
    payment_method_id uuid,
    external_id       text,
    status            text not null,
    created_at        timestamptz not null,
    due_at            timestamptz, -- when the next thing is due; null if nothing is
    failures          int not null, -- times in a row that its due work could not be done
    failure           text,
    retry_at          timestamptz, -- real time; the workers leave it alone until then
    state             json not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, customer_id) references customer,
    foreign key (merchant_id, plan_id) references plan,
    foreign key (merchant_id, payment_method_id) references payment_method
);
create index subscription_due on subscription (merchant_id, due_at, id) where due_at is not null and retry_at is null;
create index subscription_set_aside on subscription (retry_at) where retry_at is not null;
create index subscription_by_age on subscription (merchant_id, created_at, id) where isfinite(created_at);
create index subscription_by_status on subscription (merchant_id, status, created_at, id) where isfinite(created_at);
create index subscription_by_plan on subscription (plan_id, status, created_at, id) where isfinite(created_at);
create index subscription_by_customer on subscription (customer_id);
create unique index subscription_by_external_id on subscription (merchant_id, external_id)
    where external_id is not null;

-- How the number of subscriptions and their monthly recurring revenue changed, by day and status.
-- Summing it gives the totals of any day. `slot` only spreads concurrent writers over several rows.
create table subscription_tally (
    merchant_id   uuid not null,
    day           date not null,
    currency      text not null,
    status        text not null,
    slot          int not null,
    subscriptions bigint not null,
    mrr           bigint not null,
    primary key (merchant_id, day, currency, status, slot)
) with (fillfactor = 50);

create table invoice (
    merchant_id     uuid not null,
    id              uuid not null,
    number          bigint not null,
    subscription_id uuid not null,
    customer_id     uuid not null,
    cycle           int, -- null for an invoice between or after periods
    status          text not null,
    currency        text not null,
    period_start    timestamptz not null,
    period_end      timestamptz not null,
    total           bigint not null,
    credit_used     bigint not null, -- taken from the customer's balance
    waived          bigint not null, -- its own unused time, taken off while it was unpaid
    amount_paid     bigint not null,
    amount_refunded bigint not null check (amount_refunded <= amount_paid),
    collect_at      timestamptz, -- when to try again after a failure that was not the customer's
    write_off_waits boolean not null,
    created_at      timestamptz not null,
    lines           json not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, subscription_id) references subscription
);
create unique index invoice_by_number on invoice (merchant_id, number) where isfinite(created_at);
-- A period is invoiced once.
create unique index invoice_by_cycle on invoice (merchant_id, subscription_id, cycle) where subscription_id is not null;
create index invoice_by_age on invoice (merchant_id, created_at, id) where isfinite(created_at);
create index invoice_by_customer on invoice (customer_id);
create index invoice_unpaid on invoice (merchant_id, status, created_at, id)
    where status <> 'paid' and isfinite(created_at);
create index invoice_open on invoice (subscription_id) where status = 'open';

-- An attempt to charge or refund. It is committed before the gateway hears of it, and its id is the idempotency key.
create table payment (
    merchant_id       uuid not null,
    id                uuid not null,
    invoice_id        uuid not null,
    subscription_id   uuid not null,
    payment_method_id uuid, -- null for money that moved outside the gateway
    kind              text not null,
    status            text not null,
    amount            bigint not null check (amount > 0),
    attempted_at      timestamptz not null,
    gateway_reference text,
    code              text, -- why it was declined, failed or is unknown
    hard_decline      boolean not null,
    asks              int not null, -- times that the gateway gave no clear answer
    lease_until       timestamptz, -- real time; until then, one node is asking the gateway
    primary key (merchant_id, id),
    foreign key (merchant_id, invoice_id) references invoice,
    check ((lease_until is not null) = (status in ('pending', 'unknown')))
);
-- An invoice has at most one attempt under way.
create unique index payment_under_way on payment (merchant_id, subscription_id, invoice_id)
    where lease_until is not null;
create index payment_refunding on payment (subscription_id) where kind = 'refund' and lease_until is not null;
create index payment_by_invoice on payment (invoice_id);
create index payment_declines on payment (payment_method_id, attempted_at) where status = 'declined';

create table usage_event (
    merchant_id     uuid not null,
    subscription_id uuid not null,
    meter           text not null,
    occurred_at     timestamptz not null,
    id              uuid not null,
    quantity        numeric not null check (quantity >= 0),
    external_id     text,
    primary key (merchant_id, subscription_id, meter, occurred_at, id)
);
create unique index usage_event_once on usage_event (merchant_id, subscription_id, external_id)
    where external_id is not null;

-- What was billed for one meter in one period, and at what prices, so that a late event can be billed as a difference.
create table closed_usage (
    merchant_id     uuid not null,
    subscription_id uuid not null,
    meter           text not null,
    period_start    timestamptz not null,
    period_end      timestamptz not null,
    amount          bigint not null,
    discount        bigint not null,
    invoice_id      uuid, -- the latest invoice that charged for it
    has_late_events boolean not null,
    component       json not null,
    primary key (merchant_id, subscription_id, meter, period_start),
    foreign key (merchant_id, subscription_id) references subscription
);

create table event (
    merchant_id     uuid not null,
    sequence        bigint not null,
    id              uuid not null, -- a UUIDv7, so it also tells the real time of writing
    subscription_id uuid not null,
    customer_id     uuid not null,
    created_at      timestamptz not null,
    type            text not null,
    data            bytea not null, -- a rondo.v1.Event.Data
    primary key (merchant_id, sequence)
);
create index event_by_subscription on event (subscription_id);

-- The test gateway's own record of money moved. Only the gateway reads it, as if it were another company's.
create table test_gateway_entry (
    merchant_id  uuid not null,
    key          uuid not null, -- the idempotency key
    refund       boolean not null,
    amount       bigint not null,
    currency     text not null,
    card         uuid, -- set where the card's next answer depends on this one
    decline_code text,
    primary key (merchant_id, key)
);
create unique index test_gateway_first_payment on test_gateway_entry (merchant_id, card)
    where card is not null and decline_code is null;
