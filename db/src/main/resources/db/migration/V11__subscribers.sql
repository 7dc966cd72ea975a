-- What subscribers do for themselves, what the gateway tells of its own accord, and mail.
-- A `check_at` is in real time: when a node next looks at the row. Moving it on is also that node's lease.

alter table merchant
    add link_key bytea not null default uuid_send(gen_random_uuid()) || uuid_send(gen_random_uuid()), -- signs its links
    add portal   json; -- what subscribers may change; null is the default

-- An attempt has no payment method while the customer is making it on the gateway's page.
alter table attempt alter payment_method_id drop not null;

create table payment_link (
    merchant_id uuid not null references merchant,
    id          uuid not null,
    plan_id     uuid not null,
    active      boolean not null,
    success_url text,
    created_at  timestamptz not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, plan_id) references plan
);

create table checkout_session (
    merchant_id       uuid not null references merchant,
    id                uuid not null,
    status            text not null,
    plan_id           uuid not null,
    payment_link_id   uuid,
    customer_id       uuid not null, -- chosen at the start, though a new customer's row comes only with a card
    customer_exists   boolean not null,
    fixed             text[] not null, -- which of email, quantities and coupon_code the visitor can't change
    email             text,
    first_name        text,
    last_name         text,
    billing_details   json,
    quantities        json not null,
    coupon_code       text,
    trial_days        int,
    success_url       text,
    cancel_url        text,
    metadata          json not null,
    consent           json,
    page_id           uuid, -- the gateway's page that is to take the card
    page_reference    text,
    page_url          text,
    payment_method_id uuid,
    subscription_id   uuid,
    problem           text, -- why the last try came to nothing
    tries             int not null,
    check_at          timestamptz,
    created_at        timestamptz not null,
    expires_at        timestamptz not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, plan_id) references plan
);
create index checkout_session_by_age on checkout_session (merchant_id, created_at, id) where isfinite(created_at);
create index checkout_session_to_check on checkout_session (check_at) where check_at is not null;
create index checkout_session_unused on checkout_session (merchant_id, id) where status <> 'completed' and tries = 0;
create index checkout_session_by_subscription on checkout_session (merchant_id, subscription_id)
    where subscription_id is not null;

-- A portal session, or a link that can be traded for one once.
create table portal_token (
    merchant_id uuid not null,
    hash        bytea not null,
    customer_id uuid not null,
    link        boolean not null,
    return_url  text,
    expires_at  timestamptz not null, -- real time
    primary key (merchant_id, hash),
    foreign key (merchant_id, customer_id) references customer
);

-- A gateway's page on which a customer is giving a new card.
create table card_page (
    merchant_id uuid not null,
    id          uuid not null,
    customer_id uuid not null,
    reference   text not null,
    check_at    timestamptz not null,
    primary key (merchant_id, id),
    foreign key (merchant_id, customer_id) references customer
);

-- What somebody sent through a form that needs no login.
create table subscriber_request (
    merchant_id     uuid not null references merchant,
    id              uuid not null,
    kind            text not null,
    status          text not null,
    email           text not null,
    name            text,
    reference       text,
    message         text,
    locale          text,
    customer_id     uuid,
    subscription_id uuid,
    check_at        timestamptz,
    created_at      timestamptz not null,
    primary key (merchant_id, id)
);
create index subscriber_request_by_age on subscriber_request (merchant_id, created_at, id) where isfinite(created_at);
create index subscriber_request_to_check on subscriber_request (check_at) where check_at is not null;
create index subscriber_request_open on subscriber_request (merchant_id, id) where status = 'needs_attention';

create table dispute (
    merchant_id uuid not null,
    id          uuid not null,
    invoice_id  uuid not null,
    payment_id  uuid not null,
    customer_id uuid not null,
    reference   text not null,
    amount      bigint not null,
    currency    text not null,
    reason      text not null,
    status      text not null,
    respond_by  timestamptz,
    created_at  timestamptz not null,
    closed_at   timestamptz,
    primary key (merchant_id, id),
    foreign key (merchant_id, invoice_id) references invoice
);
create unique index dispute_by_reference on dispute (merchant_id, reference) where reference is not null;
create index dispute_by_age on dispute (merchant_id, created_at, id) where isfinite(created_at);
create index dispute_open on dispute (merchant_id, id) where status = 'open';

-- How far a merchant's gateway has been asked for its events.
create table gateway_feed (
    merchant_id    uuid primary key references merchant,
    read_from      timestamptz not null, -- real time
    webhook_secret bytea, -- encrypted
    check_at       timestamptz not null
);
create index gateway_feed_to_check on gateway_feed (check_at);
insert into gateway_feed select id, now(), null, now() + interval '5 minutes' from merchant where gateway <> 'test';

-- Something at the gateway that may have changed, and is to be fetched. One node at a time works on each.
create table gateway_hint (
    merchant_id uuid not null references merchant,
    kind        text not null,
    reference   text not null,
    hints       int not null, -- how many have come, so that one which comes during the fetch is not lost
    leased      boolean not null,
    check_at    timestamptz not null,
    primary key (merchant_id, kind, reference)
);
create index gateway_hint_to_check on gateway_hint (check_at);

-- The test gateway's own pages and disputes.
create table test_gateway_page (
    merchant_id uuid not null,
    id          uuid not null,
    invoice_id  uuid, -- null if it only saves a card
    amount      bigint not null,
    currency    text not null,
    return_url  text not null,
    open        boolean not null,
    token       text,
    primary key (merchant_id, id)
);

create table test_gateway_dispute (
    merchant_id uuid not null,
    key         uuid not null, -- the charge's
    invoice_id  uuid not null,
    amount      bigint not null,
    respond_by  timestamptz not null,
    outcome     text,
    primary key (merchant_id, key)
);

-- Mail follows the event log by itself, so a transaction that writes events does nothing for it.
create table mail_cursor (
    merchant_id    uuid primary key references merchant,
    enabled        boolean not null,
    send_in_test   boolean not null,
    disabled_kinds text[] not null,
    last_sequence  bigint not null,
    unseen_after   uuid -- the subscriptions beyond this id have not been looked at since mail was turned on
) with (fillfactor = 50);

-- When a subscription or an overdue invoice may next call for a message.
create table reminder (
    merchant_id uuid not null references merchant,
    subject_id  uuid not null,
    due_at      timestamptz not null,
    primary key (merchant_id, subject_id)
);
create index reminder_due on reminder (merchant_id, due_at) where isfinite(due_at);

create table email (
    merchant_id    uuid not null references merchant,
    id             uuid not null,
    kind           text not null,
    occasion       text not null, -- what it is about, so that nothing is told twice
    customer_id    uuid,
    recipient      text not null,
    language       text not null,
    subject        text not null,
    text           text not null,
    invoice_id     uuid, -- attached as a PDF
    credit_note_id uuid, -- attached as a PDF
    status         text not null,
    attempts       int not null,
    error          text,
    check_at       timestamptz,
    created_at     timestamptz not null,
    sent_at        timestamptz, -- real time
    primary key (merchant_id, id)
);
create unique index email_once on email (merchant_id, occasion) where occasion is not null;
create index email_by_age on email (merchant_id, created_at, id) where isfinite(created_at);
create index email_by_customer on email (merchant_id, customer_id) where customer_id is not null;
create index email_to_send on email (merchant_id, check_at) where check_at is not null;
