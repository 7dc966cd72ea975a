-- Finds what needs a person without reading what doesn't, and a card's latest declines without reading all of them.

-- A failed refund that the merchant has dealt with in some other way.
create table dismissed_refund (
    merchant_id uuid not null references merchant,
    payment_id  uuid not null,
    primary key (merchant_id, payment_id)
);

create index receivable_to_collect on receivable (merchant_id, invoice_id) where collect_at is not null;
create index payment_failed_refunds on payment (merchant_id, id) where kind = 'refund' and status in ('failed', 'declined');
create index due_work_failing on due_work (merchant_id, subject_id) where failures > 0;

drop index payment_declines;
create index payment_declines on payment (merchant_id, payment_method_id, hard_decline, attempted_at) where status = 'declined';
