//! The Diesel schema, shared by SQLite and PostgreSQL.

diesel::table! {
    panel (id) {
        id -> BigInt,
        instance -> Text,
        key_check -> Text,
        revision -> BigInt,
        last_used_id -> BigInt,
        audit_length -> BigInt,
        audit_hash -> Text,
        audit_seal -> Text,
        search_version -> BigInt,
    }
}

diesel::table! {
    touches (revision, kind, subject) {
        revision -> BigInt,
        kind -> Text,
        subject -> BigInt,
    }
}

diesel::table! {
    settings (name) {
        name -> Text,
        value -> Text,
    }
}

diesel::table! {
    apps (id) {
        id -> Text,
        name -> Text,
        hosts -> Text,
        registered_by -> Nullable<BigInt>,
        admin_id -> Nullable<BigInt>,
        send_profile -> Bool,
    }
}

diesel::table! {
    permissions (id) {
        id -> BigInt,
        app_id -> Text,
        code -> Text,
        title -> Text,
        description -> Text,
        category -> Text,
        page_id -> Nullable<BigInt>,
        independent -> Bool,
        effect -> Text,
        audience -> Text,
        per_source -> Bool,
        widens_id -> Nullable<BigInt>,
        default_for -> Text,
        routes -> Text,
        position -> BigInt,
        retired -> Bool,
        paid_only -> Bool,
        group_name -> Text,
    }
}

diesel::table! {
    sources (id) {
        id -> BigInt,
        name -> Text,
        name_key -> Text,
        description -> Text,
        version -> BigInt,
    }
}

diesel::table! {
    roles (id) {
        id -> BigInt,
        name -> Text,
        name_key -> Text,
        title -> Text,
        description -> Text,
        builtin -> Bool,
        #[sql_name = "home"]
        tenant -> Text,
        #[sql_name = "home_id"]
        tenant_id -> Nullable<BigInt>,
        version -> BigInt,
    }
}

diesel::table! {
    role_states (role_id, permission_id) {
        role_id -> BigInt,
        permission_id -> BigInt,
        allow -> Bool,
    }
}

diesel::table! {
    resellers (id) {
        id -> BigInt,
        name -> Text,
        name_key -> Text,
        parent_id -> Nullable<BigInt>,
        admin_id -> Nullable<BigInt>,
        group_id -> Nullable<BigInt>,
        active -> Bool,
        balance -> BigInt,
        credit -> BigInt,
        allowed_ips -> Text,
        created_by -> Text,
        created_at -> BigInt,
        version -> BigInt,
        contact_phone -> Text,
        contact_email -> Text,
        contact_address -> Text,
    }
}

diesel::table! {
    services (id) {
        id -> BigInt,
        name -> Text,
        name_key -> Text,
        price -> BigInt,
        period_length -> BigInt,
        period_in_months -> Bool,
        #[sql_name = "home"]
        tenant -> Text,
        #[sql_name = "home_id"]
        tenant_id -> Nullable<BigInt>,
        version -> BigInt,
        download_kbps -> Nullable<BigInt>,
        upload_kbps -> Nullable<BigInt>,
        max_connections -> Nullable<BigInt>,
    }
}

diesel::table! {
    accounts (id) {
        id -> BigInt,
        username -> Text,
        name_key -> Text,
        search -> Text,
        kind -> Text,
        full_name -> Text,
        email -> Text,
        phone -> Text,
        reseller_id -> Nullable<BigInt>,
        admin_id -> Nullable<BigInt>,
        active -> Bool,
        service_id -> Nullable<BigInt>,
        own_price -> Nullable<BigInt>,
        paid_until -> Nullable<Date>,
        anchor_day -> Nullable<BigInt>,
        created_by -> Text,
        created_at -> BigInt,
        last_login_at -> Nullable<BigInt>,
        version -> BigInt,
        chain_id -> BigInt,
        family_id -> BigInt,
        paid_time -> Text,
        due -> BigInt,
        address -> Text,
        notes -> Text,
        network_password -> Text,
        fixed_address -> Nullable<Text>,
        bind_mac -> Bool,
        mac -> Text,
    }
}

diesel::table! {
    assignments (account_id, position) {
        account_id -> BigInt,
        position -> BigInt,
        role_id -> BigInt,
        source_id -> Nullable<BigInt>,
        expires_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    overrides (account_id, position) {
        account_id -> BigInt,
        position -> BigInt,
        permission_id -> BigInt,
        source_id -> Nullable<BigInt>,
        allow -> Bool,
        expires_at -> Nullable<BigInt>,
        reason -> Text,
        set_by -> Text,
    }
}

diesel::table! {
    blocks (account_id, source_id) {
        account_id -> BigInt,
        source_id -> BigInt,
        blocked -> Bool,
        read_only -> Bool,
    }
}

diesel::table! {
    credentials (account_id) {
        account_id -> BigInt,
        password_hash -> Text,
        epoch -> BigInt,
        must_change_password -> Bool,
        mfa_required -> Bool,
        totp_key -> Nullable<Text>,
        totp_step -> BigInt,
    }
}

diesel::table! {
    sessions (key_hash) {
        key_hash -> Text,
        account_id -> BigInt,
        state -> Text,
        address -> Text,
        browser -> Text,
        created_at -> BigInt,
        last_seen_at -> BigInt,
        chain_id -> BigInt,
        family_id -> BigInt,
        reseller_id -> Nullable<BigInt>,
    }
}

diesel::table! {
    audit (id) {
        id -> BigInt,
        at -> BigInt,
        actor_name -> Text,
        real_actor_name -> Text,
        actor_key -> Text,
        address -> Text,
        action -> Text,
        target_kind -> Text,
        target_name -> Text,
        target_key -> Text,
        plain_actor -> Text,
        plain_target -> Text,
        actor_id -> Nullable<BigInt>,
        account_id -> Nullable<BigInt>,
        reseller_id -> Nullable<BigInt>,
        admin_id -> Nullable<BigInt>,
        old_values -> Text,
        new_values -> Text,
        hash -> Text,
        repeats -> BigInt,
        repeats_seal -> Text,
        chain_id -> BigInt,
    }
}

diesel::table! {
    ledger (id) {
        id -> BigInt,
        at -> BigInt,
        kind -> Text,
        reseller_id -> BigInt,
        reseller_name -> Text,
        parent_id -> Nullable<BigInt>,
        admin_id -> Nullable<BigInt>,
        subscriber_id -> Nullable<BigInt>,
        subscriber_name -> Text,
        amount -> BigInt,
        collected -> BigInt,
        balance -> BigInt,
        paid_until -> Nullable<Date>,
        details -> Text,
        note -> Text,
        search -> Text,
        linked_id -> Nullable<BigInt>,
        actor_id -> BigInt,
        actor_name -> Text,
        request_key -> Nullable<Text>,
        request_digest -> Text,
        chain_id -> BigInt,
        family_id -> BigInt,
        full_name -> Text,
        due_change -> BigInt,
        margin -> BigInt,
        undo -> Text,
        reversed_kind -> Text,
        is_limited -> Bool,
    }
}

diesel::table! {
    retail_prices (reseller_id, service_id) {
        reseller_id -> BigInt,
        service_id -> BigInt,
        price -> BigInt,
    }
}

diesel::table! {
    brands (reseller_id) {
        reseller_id -> BigInt,
        handle -> Text,
        enabled -> Bool,
        colour -> Text,
        tagline -> Text,
        features -> Text,
        domain -> Nullable<Text>,
        logo_type -> Nullable<Text>,
        version -> BigInt,
        requested_domain -> Nullable<Text>,
    }
}

diesel::table! {
    logos (reseller_id) {
        reseller_id -> BigInt,
        content -> Binary,
    }
}

diesel::table! {
    banners (id) {
        id -> BigInt,
        #[sql_name = "home"]
        tenant -> Text,
        #[sql_name = "home_id"]
        tenant_id -> Nullable<BigInt>,
        level -> Text,
        message -> Text,
        ends_at -> BigInt,
        created_by -> Text,
    }
}

diesel::table! {
    banner_dismissals (account_id, banner_id) {
        account_id -> BigInt,
        banner_id -> BigInt,
    }
}

diesel::table! {
    recovery_codes (account_id, hash) {
        account_id -> BigInt,
        hash -> Text,
    }
}

diesel::table! {
    links (account_id) {
        account_id -> BigInt,
        hash -> Text,
        created_at -> BigInt,
        expires_at -> BigInt,
        maker_id -> Nullable<BigInt>,
    }
}

diesel::table! {
    tokens (id) {
        id -> BigInt,
        account_id -> BigInt,
        name -> Text,
        hash -> Text,
        scope -> Text,
        created_at -> BigInt,
        expires_at -> Nullable<BigInt>,
        last_used_at -> Nullable<BigInt>,
        version -> BigInt,
    }
}

diesel::table! {
    identities (account_id) {
        account_id -> BigInt,
        issuer -> Text,
        subject -> Text,
    }
}

diesel::table! {
    mapped_roles (account_id, role_id) {
        account_id -> BigInt,
        role_id -> BigInt,
    }
}

diesel::table! {
    failures (bucket) {
        bucket -> Text,
        tally -> BigInt,
        last_at -> BigInt,
    }
}

diesel::table! {
    known_clients (account_id, client) {
        account_id -> BigInt,
        client -> Text,
        last_at -> BigInt,
    }
}

diesel::table! {
    outbox (id) {
        id -> BigInt,
        account_id -> Nullable<BigInt>,
        channel -> Text,
        topic -> Text,
        source_id -> Nullable<BigInt>,
        destination_id -> Nullable<BigInt>,
        reseller_id -> Nullable<BigInt>,
        sealed -> Text,
        state -> Text,
        attempts -> BigInt,
        error -> Text,
        created_at -> BigInt,
        due_at -> BigInt,
    }
}

diesel::table! {
    inbox (id) {
        id -> BigInt,
        account_id -> BigInt,
        source_id -> Nullable<BigInt>,
        title -> Text,
        body -> Text,
        search -> Text,
        is_read -> Bool,
        created_at -> BigInt,
    }
}

diesel::table! {
    alert_choices (account_id, source_id, channel) {
        account_id -> BigInt,
        source_id -> BigInt,
        channel -> Text,
    }
}

diesel::table! {
    destinations (id) {
        id -> BigInt,
        account_id -> BigInt,
        channel -> Text,
        label -> Text,
        sealed -> Text,
        created_at -> BigInt,
    }
}

diesel::table! {
    push_key (id) {
        id -> BigInt,
        sealed -> Text,
    }
}

diesel::table! {
    reminders (account_id, subject) {
        account_id -> BigInt,
        subject -> Text,
        forget_at -> BigInt,
    }
}

diesel::table! {
    grant_setters (account_id, subject) {
        account_id -> BigInt,
        subject -> Text,
        setter_id -> BigInt,
    }
}

diesel::table! {
    whatsapp_accounts (reseller_id) {
        reseller_id -> BigInt,
        enabled -> Bool,
        instance -> Text,
        sealed_token -> Text,
        days_before -> BigInt,
        invoice_template -> Text,
        receipt_template -> Text,
        version -> BigInt,
    }
}

diesel::table! {
    wan_checks (reseller_id) {
        reseller_id -> BigInt,
    }
}

diesel::table! {
    routers (account_id) {
        account_id -> BigInt,
        address -> Text,
        ports -> Text,
        misses -> BigInt,
        is_up -> Nullable<Bool>,
        finding -> Text,
        checked_at -> Nullable<BigInt>,
        due_at -> BigInt,
    }
}

diesel::table! {
    outages (id) {
        id -> BigInt,
        account_id -> BigInt,
        began_at -> BigInt,
        ended_at -> Nullable<BigInt>,
    }
}

diesel::table! {
    #[sql_name = "tallies"]
    counters (kind, tenant_id, subject) {
        kind -> Text,
        #[sql_name = "place"]
        tenant_id -> BigInt,
        subject -> BigInt,
        count -> BigInt,
        amount -> BigInt,
    }
}

diesel::joinable!(assignments -> accounts (account_id));
diesel::joinable!(sessions -> accounts (account_id));
diesel::allow_tables_to_appear_in_same_query!(accounts, assignments, sessions);
diesel::allow_tables_to_appear_in_same_query!(banners, banner_dismissals);
diesel::allow_tables_to_appear_in_same_query!(panel, sessions);
diesel::joinable!(outbox -> accounts (account_id));
diesel::joinable!(routers -> accounts (account_id));
diesel::joinable!(outages -> accounts (account_id));
diesel::allow_tables_to_appear_in_same_query!(accounts, outbox);
diesel::allow_tables_to_appear_in_same_query!(accounts, routers);
diesel::allow_tables_to_appear_in_same_query!(accounts, outages);
diesel::allow_tables_to_appear_in_same_query!(accounts, reminders);

diesel::table! {
    uploads (id, part) {
        id -> Text,
        part -> BigInt,
        account_id -> BigInt,
        expires_at -> BigInt,
        sealed -> Text,
    }
}

diesel::table! {
    nas (id) {
        id -> BigInt,
        name -> Text,
        address -> Text,
        sealed_secret -> Text,
        kind -> Text,
        source_id -> Nullable<BigInt>,
        disconnect_port -> BigInt,
        expired_pool -> Text,
        requires_authenticator -> Bool,
        tenant -> Text,
        tenant_id -> Nullable<BigInt>,
        version -> BigInt,
    }
}

diesel::table! {
    router_passwords (account_id) {
        account_id -> BigInt,
        sealed_hash -> Text,
        created_at -> BigInt,
    }
}

diesel::table! {
    nas_activity (nas_id) {
        nas_id -> BigInt,
        heard_at -> BigInt,
    }
}

diesel::table! {
    connections (id) {
        id -> BigInt,
        nas_id -> BigInt,
        account_id -> BigInt,
        session_id -> Binary,
        user_name -> Binary,
        address -> Text,
        mac -> Text,
        terms -> Text,
        started_at -> BigInt,
        seen_at -> BigInt,
        online_until -> BigInt,
        ended_at -> Nullable<BigInt>,
        end_cause -> Text,
        download -> BigInt,
        upload -> BigInt,
    }
}

diesel::table! {
    traffic (day, account_id) {
        day -> Date,
        account_id -> BigInt,
        download -> BigInt,
        upload -> BigInt,
    }
}

diesel::table! {
    refused_logins (account_id, reason) {
        account_id -> BigInt,
        reason -> Text,
        nas_id -> BigInt,
        mac -> Text,
        times -> BigInt,
        last_at -> BigInt,
    }
}

diesel::table! {
    history (kind, subject, revision) {
        kind -> Text,
        subject -> BigInt,
        revision -> BigInt,
        was -> Text,
    }
}

diesel::table! {
    history_times (revision) {
        revision -> BigInt,
        at -> BigInt,
    }
}

diesel::table! {
    history_keys (lost, revision, account_id) {
        lost -> Text,
        revision -> BigInt,
        account_id -> BigInt,
    }
}

diesel::table! {
    last_uses (account_id, permission_id) {
        account_id -> BigInt,
        permission_id -> BigInt,
        day -> Date,
    }
}

diesel::table! {
    access_requests (id) {
        id -> BigInt,
        account_id -> BigInt,
        permission_id -> Nullable<BigInt>,
        role_id -> Nullable<BigInt>,
        source_id -> Nullable<BigInt>,
        hours -> BigInt,
        reason -> Text,
        state -> Text,
        created_at -> BigInt,
        decided_by -> Text,
        decided_at -> Nullable<BigInt>,
        note -> Text,
        granted_until -> Nullable<BigInt>,
        chain_id -> BigInt,
        reseller_id -> BigInt,
    }
}

diesel::table! {
    reviews (id) {
        id -> BigInt,
        title -> Text,
        covers -> Text,
        tenant -> Text,
        tenant_id -> Nullable<BigInt>,
        due -> Date,
        started_by -> Text,
        started_at -> BigInt,
        closed_by -> Text,
        closed_at -> Nullable<BigInt>,
        csv -> Text,
    }
}

diesel::table! {
    review_items (review_id, position) {
        review_id -> BigInt,
        position -> BigInt,
        account_id -> BigInt,
        permission_id -> Nullable<BigInt>,
        role_id -> Nullable<BigInt>,
        source_id -> Nullable<BigInt>,
        username -> Text,
        words -> Text,
        expires_at -> Nullable<BigInt>,
        reason -> Text,
        last_used -> Nullable<Date>,
        found -> Text,
        decided_on -> Text,
        verdict -> Text,
        ends_at -> Nullable<BigInt>,
        decided_by -> Text,
        outcome -> Text,
    }
}

diesel::joinable!(access_requests -> accounts (account_id));
diesel::allow_tables_to_appear_in_same_query!(accounts, access_requests);
diesel::joinable!(connections -> accounts (account_id));
diesel::allow_tables_to_appear_in_same_query!(accounts, connections);
