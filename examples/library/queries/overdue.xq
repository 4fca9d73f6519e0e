for $member in //member
where $member/loan/@due < "2026-06-01"
return <reminder to="{$member/email}">{$member/name}</reminder>
