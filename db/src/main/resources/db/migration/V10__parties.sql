-- What documents say about the seller and the buyer.

alter table merchant add column profile json; -- null if nothing is set
alter table customer add column billing_details json; -- null if nothing is set

-- Only ever inserted, since a document names the logo that it was issued with.
create table logo (
    merchant_id  uuid not null references merchant,
    id           uuid not null,
    content_type text not null,
    content      bytea not null,
    primary key (merchant_id, id)
);
