SET foreign_key_checks = 0;
CREATE TABLE `accounts` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `version` bigint(20) DEFAULT NULL,
  `tenant` varchar(255) DEFAULT NULL,
  `name` varchar(255) DEFAULT NULL,
  `email` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `text` longtext DEFAULT NULL,
  `integer` bigint(20) DEFAULT NULL,
  `number` double DEFAULT NULL,
  `bigint` bigint(20) DEFAULT NULL,
  `decimal` decimal(49,30) DEFAULT NULL,
  `boolean` tinyint(1) DEFAULT NULL,
  `date` date DEFAULT NULL,
  `time` time(3) DEFAULT NULL,
  `datetime` datetime(3) DEFAULT NULL,
  `json` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`json`)),
  `tier` varchar(255) DEFAULT NULL,
  `region` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL,
  `address_street` varchar(255) DEFAULT NULL,
  `address_city` varchar(255) DEFAULT NULL,
  `days` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`days`)),
  `places` longtext CHARACTER SET utf8mb4 COLLATE utf8mb4_bin DEFAULT NULL CHECK (json_valid(`places`)),
  PRIMARY KEY (`id`),
  UNIQUE KEY `accounts_email_unique` (`email`),
  KEY `accounts_region_index` (`region`),
  CONSTRAINT `accounts_region_foreign` FOREIGN KEY (`region`) REFERENCES `regions` (`code`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `accounts` VALUES
(1,1,'a','Zoë 😀 O\'Neil \\ \"?\"','zoe@example.com','two\nlines',-9007199254740991,0.1,9007199254740993,1234567890.123456789000000000000000000000,1,'2024-02-29','07:08:09.123','2024-10-27 00:30:00.456','{\"list\":[1,null,\"x\"]}','gold','NO','1 High St','','[\"2024-01-01\"]','[{\"street\":\"\",\"city\":\"Oslo\"}]');
CREATE TABLE `contact` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `full_name` varchar(255) DEFAULT NULL,
  `age` double DEFAULT NULL,
  `born` date DEFAULT NULL,
  `news` tinyint(1) DEFAULT NULL,
  `topic` varchar(255) DEFAULT NULL,
  `message` longtext DEFAULT NULL,
  PRIMARY KEY (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=2 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `contact` VALUES
(1,'Zoë',41,'1984-02-29',1,'Help','two\nlines');
CREATE TABLE `formbinding_requests` (
  `id` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `result` longtext DEFAULT NULL,
  `created` bigint(20) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `formbinding_requests_created_index` (`created`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `formbinding_requests` VALUES
('c0729f3ecc21c1c051eb535cc24a8f6c62aa74316f8f9c72817ed6f3a6b93733','[{\"id\":1,\"lines\":[{\"id\":1},{\"id\":2}]}]',1797753774964),
('cf16b89af83fb1941a2a92df0a4c5edfd12baee3cdda38160f04c96858f38b67','[{\"id\":1}]',1797753781104);
CREATE TABLE `formbinding_seeds` (
  `name` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  PRIMARY KEY (`name`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `formbinding_seeds` VALUES
('regions');
CREATE TABLE `lines` (
  `id` int(11) NOT NULL AUTO_INCREMENT,
  `item` varchar(255) DEFAULT NULL,
  `price` decimal(19,2) DEFAULT NULL,
  `accountId` int(11) DEFAULT NULL,
  PRIMARY KEY (`id`),
  KEY `lines_accountId_index` (`accountId`),
  CONSTRAINT `lines_accountId_foreign` FOREIGN KEY (`accountId`) REFERENCES `accounts` (`id`)
) ENGINE=InnoDB AUTO_INCREMENT=3 DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `lines` VALUES
(1,'Ink',0.10,1),
(2,'Pen',NULL,1);
CREATE TABLE `regions` (
  `code` varchar(255) CHARACTER SET utf8mb4 COLLATE utf8mb4_bin NOT NULL,
  `name` varchar(255) DEFAULT NULL,
  PRIMARY KEY (`code`)
) ENGINE=InnoDB DEFAULT CHARSET=utf8mb4 COLLATE=utf8mb4_unicode_520_ci;
INSERT INTO `regions` VALUES
('NO','Nørth');
