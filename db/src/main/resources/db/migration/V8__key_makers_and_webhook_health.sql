-- Who made a key. Release 0.1.0 did not record that, so its keys have no maker, and each keeps a rate of its own.
alter table api_key
    add made_by  text,                         -- operator, key or session
    add maker_id uuid,                         -- the key that made it, or whose session did
    add held_to  uuid[] not null default '{}', -- the keys above it whose rate limits its calls count against
    add foreign key (merchant_id, maker_id) references api_key;

-- How a webhook receiver has been answering. All times here are real time.
alter table webhook_endpoint
    add disabled_reason text,        -- gone or failing; null unless Rondo disabled it
    add switched_at     timestamptz, -- when it was last disabled, enabled or, while enabled, given another address
    add failing_since   timestamptz, -- the first failed request since the last that succeeded
    add waiting_until   timestamptz; -- the receiver's Retry-After
