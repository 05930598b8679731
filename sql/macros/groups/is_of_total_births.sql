-- Whether an indicator counts stillbirths, and so is no infant rate.
-- parameters: wanted
coalesce(wanted in ('stillbirth', 'perinatal'), false)
