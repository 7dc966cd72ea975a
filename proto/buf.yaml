# `mvn verify` lints the API and, once baseline.binpb exists, refuses changes that break it.
# To record a released API: mvn -pl proto generate-resources antrun:run@baseline
version: v2
modules:
  - path: src/main/proto
  # Maven unpacks the imported protos here. They are never linted.
  - path: target/buf/imports
lint:
  use:
    - STANDARD
  except:
    # RPCs return the resource itself, as in Google's APIs.
    - RPC_REQUEST_RESPONSE_UNIQUE
    - RPC_RESPONSE_STANDARD_NAME
breaking:
  use:
    - FILE
