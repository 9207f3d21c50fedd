from lotsize.cli import main

raise SystemExit(main())
